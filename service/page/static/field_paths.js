// Reading and writing a request by the paths that errors name, such as `people[0].age`.

export const stepsOf = (path) => path.split(/[.[\]]+/).filter(Boolean);

export const valueAt = (body, path) => stepsOf(path).reduce((part, step) => part?.[step], body);

/** `undefined` removes the field, so that its default applies. */
export function setValue(body, path, value) {
  const steps = stepsOf(path);
  const last = steps.pop();
  let part = body;
  for (const step of steps) {
    if (!(part[step] instanceof Object)) {
      if (value === undefined) return;
      part[step] = {};
    }
    part = part[step];
  }
  if (value === undefined) delete part[last];
  else part[last] = value;
}
