import { useEffect, useMemo, useState } from "preact/hooks";
import { Badge, Card, Empty } from "../ui/parts.tsx";

interface Schema {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly enum?: readonly unknown[];
  readonly const?: unknown;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly items?: Schema;
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
}

interface Body {
  readonly content?: Readonly<Record<string, { readonly schema: Schema }>>;
}

interface Operation {
  readonly summary?: string;
  readonly description?: string;
  readonly parameters?: readonly {
    name: string;
    in: string;
    required?: boolean;
    description?: string;
    schema: Schema;
  }[];
  readonly requestBody?: Body;
  readonly responses?: Readonly<Record<string, Body>>;
}

interface OpenApi {
  readonly info: { readonly version: string };
  readonly paths: Readonly<Record<string, Readonly<Record<string, Operation>>>>;
}

const INTRODUCTION =
  "Bodies are JSON, and errors are RFC 9457 problem details. Times are seconds on the plant's clock. " +
  "Where the server has a token, send `Authorization: Bearer TOKEN`.";

export function ReferencePage() {
  const [api, setApi] = useState<OpenApi | null>();
  useEffect(() => {
    fetch("openapi.json")
      .then((response) => (response.ok ? response.json() : null))
      .then(setApi, () => setApi(null));
  }, []);
  const routes = useMemo(
    () =>
      Object.entries(api?.paths ?? {}).flatMap(([path, operations]) =>
        Object.entries(operations).map(([method, operation]) => (
          <Route key={`${method} ${path}`} method={method} path={path} operation={operation} />
        )),
      ),
    [api],
  );
  return (
    <Card
      title="HTTP API"
      note={api ? `Version ${api.info.version}` : undefined}
      class="reference"
      tools={<a href="openapi.json">openapi.json</a>}
    >
      <p class="lead">
        <Prose text={INTRODUCTION} />
      </p>
      {api === null ? <Empty title="The reference could not be loaded" /> : routes}
    </Card>
  );
}

function Route({ method, path, operation }: { method: string; path: string; operation: Operation }) {
  const { summary, description, parameters = [], requestBody, responses = {} } = operation;
  const query: Schema = {
    properties: Object.fromEntries(
      parameters.map(({ name, schema, description }) => [name, { description, ...schema }]),
    ),
    required: parameters.filter((parameter) => parameter.in === "path").map(({ name }) => name),
  };
  const answers = Object.entries(responses).filter(([status]) => status !== "default");
  const sections = [
    ["Parameters", parameters.length > 0 ? query : undefined] as const,
    ["Body", schemaOf(requestBody)] as const,
    ...answers.map(([status, body]) => [`Answer ${status}`, schemaOf(body)] as const),
  ];
  return (
    <details>
      <summary>
        <Badge tone={method === "get" ? "quiet" : "busy"}>{method.toUpperCase()}</Badge>
        <code>{path}</code>
        <span class="note">{summary}</span>
      </summary>
      <p>
        <Prose text={description ?? `${summary}.`} />
      </p>
      {sections.map(
        ([title, schema]) =>
          schema && (
            <div key={title}>
              <h3>{title}</h3>
              <Fields schema={schema} />
            </div>
          ),
      )}
    </details>
  );
}

function schemaOf(body: Body | undefined): Schema | undefined {
  return Object.values(body?.content ?? {})[0]?.schema;
}

function Fields({ schema }: { schema: Schema }) {
  const shapes = (schema.oneOf ?? schema.anyOf ?? [schema.items ?? schema]).filter(({ properties }) => properties);
  return shapes.map(({ properties = {}, required = [] }) => (
    <ul key={properties} class="fields">
      {Object.entries(properties).map(([name, field]) => (
        <li key={name}>
          <code>{name}</code>{" "}
          <span class="note">
            {typeOf(field)}
            {required.includes(name) ? "" : ", optional"}
          </span>{" "}
          <Prose text={field.description ?? ""} />
          <Fields schema={field} />
        </li>
      ))}
    </ul>
  ));
}

function typeOf(schema: Schema): string {
  const values = schema.const === undefined ? schema.enum : [schema.const];
  if (values) return values.map((value) => JSON.stringify(value)).join(" | ");
  if (schema.items) return `list of ${typeOf(schema.items)}`;
  return (schema.oneOf ?? schema.anyOf)?.map(typeOf).join(" | ") ?? [schema.type ?? "any"].flat().join(" | ");
}

/** Descriptions mark code with backticks, and use no other Markdown. */
function Prose({ text }: { text: string }) {
  return text.split("`").map((part, index) => (index % 2 === 1 ? <code key={index}>{part}</code> : part));
}
