// The chosen state, and the address that holds it.

import { explain, read_states } from "./d3d9_blend.js";

/** D3D9's defaults for the states that have a control. */
export const DEFAULTS = new Map([
  ["SrcBlend", "One"],
  ["DestBlend", "Zero"],
  ["BlendOp", "Add"],
  ["SeparateAlphaBlendEnable", "false"],
  ["SrcBlendAlpha", "One"],
  ["DestBlendAlpha", "Zero"],
  ["BlendOpAlpha", "Add"],
]);

export class Choice {
  /** By name, with those that have no control. */
  states = new Map([...DEFAULTS, ["SrcBlend", "SrcAlpha"], ["DestBlend", "InvSrcAlpha"]]);
  format = "A8R8G8B8";
  policy = "standard";

  /** The states as effect-file text. */
  get text() {
    return [...this.states].map(([name, value]) => `${name} = ${value};`).join(" ");
  }

  /**
   * Takes the states of pasted text in place of its own, or throws and stays as it was.
   * @param {string} text
   */
  read(text) {
    const pairs = read_states(text).map((pair) => /** @type {[string, string]} */ (pair.split("=")));
    this.states = new Map([...DEFAULTS, ...pairs]);
  }

  /**
   * Throws if the address holds something that is wrong.
   * @param {string} query
   */
  static ofAddress(query) {
    const [choice, all] = [new Choice(), new URLSearchParams(query)];
    choice.format = all.get("format") ?? choice.format;
    choice.policy = all.get("policy") ?? choice.policy;
    // States start with a capital, unlike what other sites add to a link.
    const states = [...all].filter(([name]) => /^[A-Z]/.test(name));
    if (states.length > 0) choice.read(states.map((pair) => pair.join("=")).join(";"));
    explain(choice.text, choice.format, choice.policy, false);
    return choice;
  }

  get address() {
    const states = [...this.states].filter(
      ([name, value]) => name === "SrcBlend" || DEFAULTS.get(name) !== value,
    );
    return `?${new URLSearchParams([...states, ["format", this.format], ["policy", this.policy]])}`;
  }
}
