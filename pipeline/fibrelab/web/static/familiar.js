// A known mix or customer fills its other fields. What belonged to the one before it goes, and what was typed stays.

const fillsOf = (input, value) =>
  JSON.parse([...input.list.options].find((option) => option.value === value.trim())?.dataset.fills ?? "null");

addEventListener("change", ({ target }) => {
  if (!target.list) return;
  const before = fillsOf(target, target.dataset.before ?? target.defaultValue);
  const now = fillsOf(target, target.value);
  target.dataset.before = target.value;
  // In a stored batch, an unknown name is a corrected spelling.
  if (!now && target.form.elements.namedItem("id").readOnly) return;
  for (const name of Object.keys(now ?? before ?? {})) {
    const field = target.form.elements.namedItem(name);
    if (!field.value || before?.[name].includes(field.value)) field.value = now?.[name][0] ?? "";
  }
});
