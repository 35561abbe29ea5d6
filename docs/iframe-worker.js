// A browser refuses to start a worker from a page that was opened from the disk, and the site's search needs one.
// There the worker's script runs in a hidden frame. Without a file of this name, zensical loads one from another site.
if (location.protocol === "file:") {
  window.Worker = class {
    constructor(script) {
      this.frame = document.createElement("iframe");
      this.frame.hidden = true;
      this.frame.srcdoc = `<script src="${script}"></script>`;
      this.loaded = new Promise((resolve) => (this.frame.onload = resolve));
      document.body.append(this.frame);
    }

    async postMessage(request) {
      await this.loaded;
      const worker = this.frame.contentWindow;
      worker.postMessage = (reply) => this.onmessage?.({ data: structuredClone(reply) });
      worker.dispatchEvent(new MessageEvent("message", { data: structuredClone(request) }));
    }

    terminate() {
      this.frame.remove();
    }
  };
}
