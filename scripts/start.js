// `npm start` alone shows the factory. With a plant file or any option, it is `tropifleet serve --demo` with those.
const given = process.argv.splice(2);
process.argv.push("serve", "--demo", ...(given.length > 0 ? given : ["--factory"]));
await import(new URL("../dist/cli/main.js", import.meta.url).href);
