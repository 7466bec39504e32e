// Follows the compiled engine in the worker's script, which has put its functions on `self`.

self.addEventListener("message", (event) => {
  /** @type {[string, ...unknown[]]} */
  const [name, ...values] = event.data;
  self.postMessage(Reflect.apply(Reflect.get(self, name), null, values));
});
