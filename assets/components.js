// The bridge from Dash: one plain component, and the callback that starts the modules in js/.

window.nlcl = {
  Native: ({ tag, attributes }) => window.React.createElement(tag, attributes),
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
