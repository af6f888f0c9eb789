// The bridge from Dash: the page's one component, and the callback that starts the modules in js/.

window.nlcl = {
  Page({ tree }) {
    const { createElement } = window.React;
    const draw = (node) => {
      if (!node?.props) return node;
      if (node.type === "Native") return createElement(node.props.tag, node.props.attributes);
      const { children, ...attributes } = node.props;
      const inside = [children ?? []].flat().map(draw);
      return createElement(node.type.toLowerCase(), attributes, ...inside);
    };
    return draw(tree);
  },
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
