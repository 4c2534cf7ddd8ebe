import { signal } from "@preact/signals";

interface Address {
  readonly page: string;
  readonly id: string | undefined;
}

function present(): Address {
  const [, page = "", id] = location.hash.split("/");
  try {
    return { page, id: id && decodeURIComponent(id) };
  } catch {
    return { page, id };
  }
}

/** After the #, so that the server needs no route for each page. */
export const address = signal(present());

/** What lies over the page. */
export const drawer = signal<{ readonly order: string } | "simulation" | "alarms" | undefined>(undefined);

addEventListener("hashchange", () => {
  address.value = present();
  drawer.value = undefined;
  scrollTo(0, 0);
});
