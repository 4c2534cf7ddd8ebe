import { causeInWords, type Finding } from "../estimation/diagnosis/finding.ts";

/** A paragraph for each. */
export function describeFindings(findings: readonly Finding[]): string[] {
  return findings.map(
    (finding) => `\n${finding.text}.\n  ${causeInWords(finding)}. ${finding.advice}\n  ${finding.evidence}`,
  );
}
