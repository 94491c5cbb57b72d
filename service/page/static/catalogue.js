// What the server says of itself: its examples, its fields' defaults and its life tables.

import { currentKey, get, getPublic } from "./api.js";
import { stepsOf } from "./field_paths.js";

export class Catalogue extends EventTarget {
  lifeTables = [];

  static async fetch() {
    const [examples, openapi] = await Promise.all(["v1/examples", "openapi.json"].map(getPublic));
    return Object.assign(new Catalogue(), { examples, openapi });
  }

  get needsKey() {
    return this.openapi.paths["/v1/plans/optimize"].post.security.every((way) => way.key);
  }

  get canCall() {
    return !this.needsKey || Boolean(currentKey());
  }

  example(name) {
    return getPublic(`v1/examples/${name}`);
  }

  async refreshLifeTables() {
    const uploads = (await get("v1/life-tables")).filter((table) => table.layout !== "built_in");
    if (JSON.stringify(uploads) === JSON.stringify(this.lifeTables)) return;
    this.lifeTables = uploads;
    this.dispatchEvent(new Event("life-tables"));
  }

  /** The value that the server uses for a field that is left out, if it is a fixed one. */
  defaultOf(operation, path) {
    const { content } = this.openapi.paths[`/v1/${operation}`].post.requestBody;
    let schema = content["application/json"].schema;
    for (const step of stepsOf(path)) {
      const inner = (form) => (/^\d+$/.test(step) ? form.items : form.properties?.[step]);
      schema = this.#forms(schema).map(inner).find(Boolean);
      if (!schema) return undefined;
    }
    return schema.default ?? undefined;
  }

  #forms(schema) {
    const { schemas } = this.openapi.components;
    if (schema.$ref) return this.#forms(schemas[schema.$ref.split("/").pop()]);
    return (schema.anyOf ?? schema.oneOf)?.flatMap((form) => this.#forms(form)) ?? [schema];
  }
}
