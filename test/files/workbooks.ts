import { strToU8, zipSync } from "fflate";

const OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

// A cell is the XML that follows its address.
export const text = (value: string) => `t="inlineStr"><is><t>${value}</t></is>`;
export const number = (value: number) => `><v>${value}</v>`;
export const date = (days: number) => `s="1"><v>${days}</v>`;
export const typed = (type: string, value: string) => `t="${type}"><v>${value}</v>`;

export function workbook(...sheets: string[][][]): Uint8Array {
  const each = (xml: (place: number) => string) => sheets.map((_, index) => xml(index + 1)).join("");
  const rowOf = (cells: string[], index: number) => {
    const xml = cells.map((cell, column) => `<c r="${"ABCDEFGH"[column]}${index + 1}" ${cell}</c>`).join("");
    return xml && `<row r="${index + 1}">${xml}</row>`;
  };
  const names = each((n) => `<sheet name="Sheet${n}" sheetId="${n}" r:id="r${n}"/>`);
  const links = each((n) => `<Relationship Id="r${n}" Type="${OFFICE}/worksheet" Target="worksheets/sheet${n}.xml"/>`);
  const parts: Record<string, string> = {
    "xl/workbook.xml": `<workbook xmlns:r="${OFFICE}"><sheets>${names}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links}<Relationship Id="s" Type="${OFFICE}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
  };
  for (const [index, rows] of sheets.entries()) {
    parts[`xl/worksheets/sheet${index + 1}.xml`] =
      `<worksheet><sheetData>${rows.map(rowOf).join("")}</sheetData></worksheet>`;
  }
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}
