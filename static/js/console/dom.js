// Text from data only ever becomes a text node.
export const element = (tag, properties = {}, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};

export const button = (text, onclick, properties = {}) => element("button", { type: "button", onclick, ...properties }, text);
export const find = (selector) => document.querySelector(selector);
export const addresses = find(".console").dataset;
export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
