import type { LayoutNode } from "../../../model/layout/layout.ts";
import { asNumber } from "./lenient.ts";
import type { ActionParameters, SiteBuilder } from "./site.ts";
import { childrenOf, type XmlElement } from "./xml.ts";

/** Those of the editor and of openTCS's simulated vehicles. */
const OF_NO_ACCOUNT =
  /^(loopback:|tcs:(default\w+Symbol|modelFileLastModified|loopbackPeripheral|preferredAdapterClass)$)/;
const ACTION = /^vda5050:action\.[^.]+$/;
const BLOCKING_TYPES = ["NONE", "SOFT", "HARD"] as const;

/** The properties of a model's elements. It notes which have been read, so that a warning can name the rest. */
export class Properties {
  readonly #builder: SiteBuilder;
  readonly #read = new Set<XmlElement>();
  readonly #byElement = new Map<XmlElement, ReadonlyMap<string, XmlElement>>();

  constructor(builder: SiteBuilder) {
    this.#builder = builder;
  }

  text(element: XmlElement, name: string): string | undefined {
    return this.#take(element, name, (text) => text || undefined);
  }

  number(element: XmlElement, name: string, least = -Infinity, most = Infinity): number | undefined {
    return this.#take(element, name, (text) => {
      const value = asNumber(text);
      return typeof value === "number" && Number.isFinite(value) && value >= least && value <= most ? value : undefined;
    });
  }

  flag(element: XmlElement, name: string): boolean | undefined {
    return this.#take(element, name, truthOf);
  }

  /** Those named `PREFIX.parameter.KEY`. */
  parameters(element: XmlElement, prefix: string): ActionParameters {
    const start = `${prefix}.parameter.`;
    const names = [...this.#of(element).keys()].filter((name) => name.startsWith(start));
    return Object.fromEntries(
      names.flatMap((name) => {
        const value = this.#take(element, name, typedValue);
        return value === undefined ? [] : [[name.slice(start.length), value]];
      }),
    );
  }

  /** Those of a point or a path, in the order in which openTCS's VDA 5050 driver sends them. */
  actions(element: XmlElement): LayoutNode["actions"] {
    const names = [...this.#of(element).keys()].filter((name) => ACTION.test(name)).sort();
    const actions = names.flatMap((name) => {
      const actionType = this.text(element, name);
      const blockingType = this.#take(element, `${name}.blockingType`, (text) =>
        BLOCKING_TYPES.find((type) => type === text),
      );
      const parameters = Object.entries(this.parameters(element, name)).map(([key, value]) => ({ key, value }));
      const when = this.text(element, `${name}.when`) ?? "PASSING ORDER_END";
      // The dispatcher ends a charge itself, which openTCS leaves to such an action.
      if (actionType === undefined || actionType === "stopCharging") return [];
      if (element.name === "point" && !(when.includes("PASSING") && when.includes("ORDER_END"))) {
        const flaw = "actions that are only for passing a point, or only for starting or ending there, are not sent";
        this.#builder.warn(flaw, `${actionType} on ${element.attributes.name}`);
        return [];
      }
      return [
        {
          actionType,
          blockingType: blockingType ?? "NONE",
          actionParameters: parameters.length > 0 ? parameters : undefined,
        },
      ];
    });
    return actions.length > 0 ? actions : undefined;
  }

  warnOfUnread(elements: readonly XmlElement[]): void {
    for (const element of elements) {
      for (const [name, property] of this.#of(element)) {
        if (this.#read.has(property) || OF_NO_ACCOUNT.test(name)) continue;
        this.#builder.warn(`these properties of ${element.name}s are not kept`, name);
      }
    }
  }

  /** One that cannot be understood stays unread. */
  #take<Value>(element: XmlElement, name: string, understand: (text: string) => Value | undefined): Value | undefined {
    const property = this.#of(element).get(name);
    const value = property && understand(property.attributes.value?.normalize() ?? "");
    if (property && value !== undefined) this.#read.add(property);
    return value;
  }

  #of(element: XmlElement): ReadonlyMap<string, XmlElement> {
    const named = () =>
      childrenOf(element, "property").map((property) => [property.attributes.name?.trim() ?? "", property] as const);
    const properties = this.#byElement.get(element) ?? new Map(named());
    this.#byElement.set(element, properties);
    return properties;
  }
}

function truthOf(text: string): boolean | undefined {
  return /^\s*(true|false)\s*$/i.test(text) ? /true/i.test(text) : undefined;
}

/** Text, unless a prefix gives its type, as in `float:0.8`. */
function typedValue(text: string): ActionParameters[string] | undefined {
  const [, type, rest = text] = /^(float|integer|boolean|string):(.*)$/s.exec(text) ?? [];
  if (type === undefined || type === "string") return rest.length <= 1000 ? rest : undefined;
  if (type === "boolean") return truthOf(rest);
  return Number.isFinite(asNumber(rest)) ? Number(rest) : undefined;
}
