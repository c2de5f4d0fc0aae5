/** The service's advice names commands and options. On the page, it names screens and fields. */

/** @type {[RegExp, string][]} */
const ON_THE_PAGE = [
  [/with `commission apply`/g, "under Write"],
  [/See `commission size`/g, "See Design"],
  [/Run `commission undo` first/g, "Undo it first"],
  [/plan with --as-built/g, "plan “As built” under Write"],
  [/add --rebind/g, "bind this drive"],
  [/, or give --url/g, " under Connect"],
  [/(?:with|in) --(time|speed|current|torque)-(column|unit)/g, "in the field “$1 $2”"],
  [/say --current-unit/g, "give the unit as"],
  [/with --period/g, "in its field"],
  [/with --sheet/g, "when you upload it"],
];

/** @param {string} text */
export function worded(text) {
  return ON_THE_PAGE.reduce((result, [command, words]) => result.replace(command, words), text);
}
