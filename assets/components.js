// The bridge between Dash and the modules in js/: two components, and the shared properties.

(() => {
  const api = new URL("../../_nlcl/", document.currentScript.src).pathname;
  const isExtended = "extended" in document.currentScript.dataset;
  const held = new Map(); // what each shared property holds, as JSON
  const echoes = new Set(); // the properties that we wrote, until Dash reports them back
  let linked = {};
  let started;

  /** Writes one of the properties that callbacks share with the page, if it has changed. */
  function publish(id, value) {
    if (held.get(id) === JSON.stringify(value)) return;
    held.set(id, JSON.stringify(value));
    echoes.add(id);
    window.dash_clientside.set_props(id, { [window.nlcl.config.properties[id].name]: value });
  }

  /** A user's callbacks should see the link's scenario first, and not the default one. */
  async function readLinkedProperties() {
    const response = await fetch(`${location.origin}${api}link-properties`, {
      method: "POST",
      body: location.search + location.hash,
    });
    if (response.ok) linked = await response.json();
  }
  const ready = isExtended ? readLinkedProperties().catch(() => {}) : Promise.resolve();

  window.nlcl = {
    ready,
    publish,
    Plotly: window.Plotly,

    Native: ({ id, tag, attributes }) => window.React.createElement(tag, { id, ...attributes }),

    Start({ config }) {
      window.React.useLayoutEffect(() => {
        if (started) return;
        window.nlcl.config = { ...config, api };
        for (const [id, { value }] of Object.entries(config.properties)) {
          held.set(id, JSON.stringify(value));
        }
        for (const [id, value] of Object.entries(linked)) publish(id, value);
        started = import("./js/main.js");
      }, []);
      return null;
    },
  };
  // Ours is a small bundle with no 3D plots or maps. Without it, dcc.Graph fetches the whole one.
  if (isExtended) window.Plotly = undefined;

  window.dash_clientside = {
    ...window.dash_clientside,
    nlcl: {
      propertyChanged(value) {
        const [{ id }] = window.dash_clientside.callback_context.inputs_list;
        const isEcho = echoes.delete(id) && held.get(id) === JSON.stringify(value);
        held.set(id, JSON.stringify(value));
        if (!isEcho) started.then((main) => main.propertyWritten(id, value));
      },
      callbackRefused(refusal) {
        started.then((main) => main.callbackRefused(refusal));
      },
      stepEnded(job, answer) {
        started.then((main) => main.stepEnded(job, answer));
      },
    },
  };
})();
