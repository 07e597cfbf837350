import js from "@eslint/js";
import globals from "globals";

// Each {{ variable }} becomes a 0 of the same width, so that findings keep their columns.
const djangoTemplate = {
  preprocess: (text) => [text.replace(/\{\{ .*? \}\}/g, (tag) => "0".padEnd(tag.length))],
  postprocess: (findings) => findings.flat(),
};

export default [
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      // `{ dropped, ...kept } = object` is how a property is left out.
      "no-unused-vars": ["error", { ignoreRestSiblings: true }],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  {
    files: ["static/**/*.js"],
    // Plotly and Swagger UI come from script tags of their own.
    languageOptions: {
      globals: { ...globals.browser, Plotly: "readonly", SwaggerUIBundle: "readonly" },
    },
  },
  { files: ["templates/**/*.js"], processor: djangoTemplate },
  {
    files: ["templates/diary/worker.js"],
    languageOptions: { sourceType: "script", globals: globals.serviceworker },
  },
];
