export function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}`);
  return found;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: (Node | string)[]
) {
  const created = document.createElement(tag);
  created.className = className;
  created.append(...children);
  return created;
}

export function button(label: string, onClick: () => void): HTMLButtonElement {
  const created = element("button", "", label);
  created.addEventListener("click", onClick);
  return created;
}

export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

export interface Part<Entry> {
  readonly root: HTMLElement;
  show(entry: Entry): void;
}

/** Keeps one part for each ID. Parts are updated and never rebuilt, so that a refresh takes no click or focus away. */
export function keyedList<Entry extends { readonly id: string }>(
  parent: HTMLElement,
  create: (id: string) => Part<Entry>,
) {
  let parts = new Map<string, Part<Entry>>();
  return (entries: readonly Entry[]): void => {
    const before = parts;
    parts = new Map();
    entries.forEach((entry, position) => {
      const part = before.get(entry.id) ?? create(entry.id);
      part.show(entry);
      parts.set(entry.id, part);
      if (parent.children[position] !== part.root) parent.insertBefore(part.root, parent.children[position] ?? null);
    });
    for (const [id, { root }] of before) if (!parts.has(id)) root.remove();
  };
}

export function row<Entry>(columns: readonly ((entry: Entry) => string)[], action: HTMLElement): Part<Entry> {
  const cells = columns.map((textOf) => ({ textOf, cell: element("td") }));
  return {
    root: element("tr", "", ...cells.map(({ cell }) => cell), element("td", "", action)),
    show(entry) {
      for (const { textOf, cell } of cells) setText(cell, textOf(entry));
    },
  };
}
