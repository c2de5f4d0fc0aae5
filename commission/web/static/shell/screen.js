/** What a screen is: a function that sets its state up, and gives back how to draw it. */

/** @import { Child } from "../core/dom.js" */
/** @import { Scope } from "../core/work.js" */

/** @typedef {() => Child} View */
/** @typedef {[string, (scope: Scope) => View]} TitledScreen */

/**
 * @typedef {object} AxisContext
 * @property {Scope} scope
 * @property {string} id
 * @property {string} path The axis in the API.
 * @property {() => Api.AxisStatus} status As last heard of.
 */

export {};
