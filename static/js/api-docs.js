import { csrfToken } from "./api.js";

const element = document.querySelector("#reference");

SwaggerUIBundle({
  domNode: element,
  url: element.dataset.schema,
  validatorUrl: null, // The default sends the schema to a public service.
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  showMutatedRequest: false,
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = csrfToken();
    return request;
  },
});
