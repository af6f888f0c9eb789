// The bridge from Dash: two plain components, and the callback that starts the modules in js/.

window.nlcl = {
  Native: ({ tag, attributes }) => window.React.createElement(tag, attributes),
  Config: () => null,
};

window.dash_clientside = {
  ...window.dash_clientside,
  nlcl: {
    start(config) {
      window.nlcl.config = config;
      import("./js/main.js");
    },
  },
};
