import js from "../build/tools/node_modules/@eslint/js/src/index.js";

// tsc knows the browser's globals, and reports any name that is not defined.
export default [js.configs.recommended, { rules: { "no-undef": "off", eqeqeq: "error" } }];
