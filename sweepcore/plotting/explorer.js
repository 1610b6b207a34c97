// Brings each <div class="explorer"> to life. explore.py writes the data that it holds.
"use strict";
(() => {
  const MOST_LINES = 24;
  const KINDS = [["surface", "Surface"], ["contour", "Contour"], ["line", "Lines"]];
  const DASHES = ["solid", "dash", "dashdot", "dot", "longdash", "longdashdot", "2px,2px"];

  // Plotly reads tags and %{...} in any text, so users' words go in as entities.
  const plain = (text) => String(text).replace(/[&<>%]/g, (c) => `&#${c.charCodeAt(0)};`);
  const label = (axis) => axis.name + (axis.unit ? ` (${axis.unit})` : "");
  const range = (count) => Array.from({ length: count }, (_, index) => index);

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  function hasWebGL() {
    hasWebGL.known ??= Boolean(document.createElement("canvas").getContext("webgl"));
    return hasWebGL.known;
  }

  class Explorer {
    constructor(root) {
      const data = JSON.parse(root.querySelector("script").textContent);
      Object.assign(this, { root, notice: data.notice, dims: new Map(data.dims), variables: new Map(data.variables) });
      // A slider starts in the middle of its numbers, or at the first of its words.
      this.places = new Map(data.dims.map(([dim, axis]) => [dim, axis.words ? 0 : (axis.values.length - 1) >> 1]));
      this.logs = new Map(); // the scales that the reader has changed
      this.choose(data.start.variable, data.start);
      for (const [axis, scale] of [[this.dims.get(this.x), data.start.xscale], [this.dims.get(this.y), data.start.yscale], [this.variable, data.start.zscale]]) {
        if (scale) this.logs.set(axis, scale === "log");
      }
      if (this.kind === "surface" && !hasWebGL()) {
        if (root.querySelector("img")) return;
        this.kind = "contour";
      }
      this.parts = Object.fromEntries(["choices", "chart", "sliders", "notice"].map((name) => [name, element("div", { className: name })]));
      root.replaceChildren(...Object.values(this.parts));
      this.rebuild();
    }

    // Take a variable, and keep of the wanted axes and kind what it allows.
    choose(name, wanted) {
      this.name = name;
      this.variable = this.variables.get(name);
      this.variable.numbers ??= new Float64Array(Uint8Array.from(atob(this.variable.values), (c) => c.charCodeAt(0)).buffer);
      const merit = (dim) => this.dims.get(dim).rank + (this.variable.isMap ? { x: 2e9, y: 1e9 }[dim] ?? 0 : 0);
      this.free = this.variable.dims.filter((dim) => this.size(dim) > 1).sort((a, b) => merit(b) - merit(a));
      this.x = this.free.includes(wanted.x) ? wanted.x : this.free.find((dim) => dim !== wanted.y) ?? this.free[0];
      const others = this.free.filter((dim) => dim !== this.x);
      this.y = others.includes(wanted.y) ? wanted.y : wanted.y === "" && wanted.kind === "line" ? undefined : others[0];
      const wide = this.y !== undefined && this.dims.get(this.y).rank > 10;
      this.kind = this.y === undefined ? "line" : wanted.kind ?? (this.variable.isMap ? "contour" : wide ? "surface" : "line");
    }

    size(dim) {
      return this.dims.get(dim).values.length;
    }

    isLog(axis) {
      return !axis.words && (this.logs.get(axis) ?? axis.log);
    }

    // The values as [y][x], at the sliders' places.
    slice() {
      let [start, stride, strides] = [0, 1, new Map()];
      for (const dim of [...this.variable.dims].reverse()) {
        strides.set(dim, stride);
        if (dim !== this.x && dim !== this.y) start += stride * this.places.get(dim);
        stride *= this.size(dim);
      }
      const steps = (dim) => (dim === undefined ? [0] : range(this.size(dim)).map((index) => index * strides.get(dim)));
      return steps(this.y).map((row) => steps(this.x).map((column) => this.variable.numbers[start + row + column]));
    }

    menu(text, key, options, current) {
      const menu = element("select", { name: key }, ...options.map(([value, words]) => new Option(words, value, false, value === current)));
      menu.onchange = () => {
        const wanted = { kind: this.kind, x: this.x, y: this.y ?? "", [key]: menu.value };
        if (wanted.x === wanted.y) wanted[key === "x" ? "y" : "x"] = this[key];
        if (key === "variable" && this.free.length < 2) wanted.kind = wanted.y = undefined;
        this.choose(wanted.variable ?? this.name, wanted);
        this.rebuild();
      };
      return options.length > 1 ? [element("label", {}, text, menu)] : [];
    }

    logBox(text, axis, values) {
      if (!axis || axis.words || !values.some((value) => value > 0)) return [];
      const box = element("input", { type: "checkbox", checked: this.isLog(axis) });
      box.onchange = () => (this.logs.set(axis, box.checked), this.draw());
      return [element("label", {}, box, `log ${text}`)];
    }

    slider(dim) {
      const axis = this.dims.get(dim);
      const input = element("input", { type: "range", name: dim, max: this.size(dim) - 1, value: this.places.get(dim) });
      const shown = element("output", {}, axis.captions[input.value]);
      input.oninput = () => {
        this.places.set(dim, Number(input.value));
        shown.textContent = axis.captions[input.value];
        this.draw();
      };
      return element("label", {}, `${axis.name}: `, shown, input);
    }

    rebuild() {
      const dims = this.free.map((dim) => [dim, this.dims.get(dim).name]);
      const [x, y, isLine] = [this.dims.get(this.x), this.dims.get(this.y), this.kind === "line"];
      const kinds = KINDS.filter(([kind]) => dims.length > 1 && (kind !== "surface" || hasWebGL()));
      this.parts.choices.replaceChildren(
        ...this.menu("Output", "variable", [...this.variables].map(([name, each]) => [name, each.name]), this.name),
        ...this.menu("View", "kind", kinds, this.kind),
        ...this.menu("x", "x", dims, this.x),
        ...this.menu(isLine ? "Colours" : "y", "y", dims.length < 2 ? [] : [...dims, ...(isLine ? [["", "None"]] : [])], this.y ?? ""),
        ...this.logBox("x", x, x?.values),
        ...this.logBox("y", isLine ? undefined : y, y?.values),
        ...this.logBox("value", x && this.variable, this.variable.numbers),
      );
      this.parts.sliders.replaceChildren(...this.free.filter((dim) => dim !== this.x && dim !== this.y).map((dim) => this.slider(dim)));
      this.draw();
    }

    axis(axis, first = 0) {
      const ticks = axis.words ? { tickvals: axis.words.map((_, index) => first + index), ticktext: axis.words.map(plain) } : {};
      const type = this.isLog(axis) ? "log" : "linear";
      return { title: { text: plain(label(axis)) }, type, exponentformat: "power", automargin: true, zeroline: false, ...ticks };
    }

    // Each point's own words, so that they hold the dataset's value whatever the scale.
    hovers(values) {
      const [x, y, value] = [this.dims.get(this.x), this.dims.get(this.y), this.variable];
      const at = (axis, index) => (axis ? `${plain(axis.name)}: ${plain(axis.captions[index])}<br>` : "");
      const amount = (number) => value.words?.[number - 1] ?? `${Number(number.toPrecision(7))} ${value.unit}`;
      const columns = values[0].map((_, index) => at(x, index));
      return values.map((row, j) => row.map((number, i) => `${columns[i]}${at(y, j)}${plain(`${value.name}: ${amount(number)}`)}`));
    }

    lines(values, notices) {
      const [x, y] = [this.dims.get(this.x), this.dims.get(this.y)];
      const step = Math.ceil(values.length / MOST_LINES);
      const [shown, hovers] = [range(values.length).filter((index) => index % step === 0), this.hovers(values)];
      if (step > 1) notices.push(`${shown.length} of ${values.length} lines are drawn.`);
      const mode = x.words || !x.isJoined || this.variable.words ? "markers" : x.values.length <= 12 ? "lines+markers" : "lines";
      const traces = shown.map((index, number) => ({
        type: "scatter", mode, x: x.values, y: values[index], hovertext: hovers[index], hoverinfo: "text",
        name: y ? plain(y.captions[index]) : "", line: { dash: DASHES[number % DASHES.length] },
      }));
      const legend = { title: { text: y ? plain(y.name) : "", side: "top" }, ...(this.root.clientWidth < 600 ? { orientation: "h", y: -0.25, yanchor: "top" } : {}) };
      return [traces, { xaxis: this.axis(x), yaxis: this.axis(this.variable, 1), showlegend: Boolean(y), legend, hovermode: "closest" }];
    }

    // The least and greatest of all values, so that colours and heights keep their meaning while a slider moves.
    extent(scaled) {
      let [low, high] = [Infinity, -Infinity];
      for (const number of this.variable.numbers) {
        const value = scaled(number);
        if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
      }
      return low < high ? [low, high] : undefined;
    }

    field(values) {
      const [x, y, value] = [this.dims.get(this.x), this.dims.get(this.y), this.variable];
      const scaled = this.isLog(value) ? (number) => (number > 0 ? Math.log10(number) : NaN) : (number) => number;
      const extent = this.extent(scaled);
      const kept = (axis) => range(axis.values.length).filter((index) => !this.isLog(axis) || axis.values[index] > 0);
      const [columns, rows] = [kept(x), kept(y)];
      const cut = (table) => rows.map((row) => columns.map((column) => table[row][column]));
      const colours = cut(values).map((row) => row.map((number) => (value.isBlankAtZero && !number ? NaN : scaled(number))));
      const trace = {
        x: columns.map((index) => x.values[index]), y: rows.map((index) => y.values[index]),
        hovertext: cut(this.hovers(values)), hoverinfo: "text", colorscale: "Viridis",
      };
      if (this.kind === "contour") {
        const colorbar = { title: { text: plain(label(value)), side: "right" }, thickness: 14, ...this.colourTicks(extent) };
        const style = value.isMap || value.words ? { type: "heatmap" } : { type: "contour", ncontours: 20, line: { width: 0.3 } };
        const yaxis = { ...this.axis(y), ...(value.isMap && x.unit === y.unit ? { scaleanchor: "x" } : {}) };
        return [[{ ...trace, ...style, z: colours, zmin: extent?.[0], zmax: extent?.[1], colorbar }], { xaxis: this.axis(x), yaxis }];
      }
      const surface = { type: "surface", z: cut(values), surfacecolor: colours, cmin: extent?.[0], cmax: extent?.[1], showscale: false };
      // The view's angle is fixed by its height, so a narrow chart must stand back to show its labels.
      const { clientHeight, clientWidth } = this.parts.chart;
      const distance = Math.max(1.35, 1.8 * clientHeight / (clientWidth || Infinity));
      const mean = (numbers) => numbers.reduce((sum, number) => sum + (number || 0), 0);
      // Look from the side where the surface is low, so that it does not hide itself.
      const side = (first, last) => (mean(last) <= mean(first) ? distance : -distance);
      const eye = { x: side(colours.map((row) => row[0]), colours.map((row) => row.at(-1))), y: side(colours[0], colours.at(-1)), z: 0.85 * distance };
      const scene = {
        xaxis: this.axis(x), yaxis: this.axis(y), zaxis: { ...this.axis(value, 1), range: extent },
        aspectmode: "cube", camera: { eye, center: { z: -0.18 } },
      };
      return [[{ ...trace, ...surface }], { scene, margin: { l: 0, r: 0, t: 0, b: 0 } }];
    }

    colourTicks(extent) {
      const value = this.variable;
      if (value.words) return { tickvals: value.words.map((_, index) => index + 1), ticktext: value.words.map(plain) };
      if (!this.isLog(value) || !extent) return {};
      const [first, decades] = [Math.floor(extent[0]), extent[1] - extent[0]];
      const multiples = decades > 3 ? [1] : decades > 1 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 7];
      const marks = range(Math.ceil(decades) + 2).flatMap((power) => multiples.map((each) => each * 10 ** (first + power)));
      return { tickvals: marks.map(Math.log10), ticktext: marks.map((mark) => (mark >= 1e5 || mark < 1e-3 ? mark.toExponential(0) : String(Number(mark.toPrecision(2))))) };
    }

    draw() {
      const [values, chart, notices] = [this.slice(), this.parts.chart, this.notice ? [this.notice] : []];
      let drawing;
      if (chart.classList.contains("single") || this.x === undefined) {
        Plotly.purge(chart);
        chart.replaceChildren();
      }
      chart.classList.toggle("single", this.x === undefined);
      if (this.x === undefined) {
        chart.textContent = `${this.variable.name}: ${Number(values[0][0].toPrecision(7))} ${this.variable.unit}`;
      } else {
        const shown = [this.dims.get(this.x), this.kind === "line" ? undefined : this.dims.get(this.y), this.variable];
        for (const axis of shown.filter((axis) => axis && this.isLog(axis))) {
          const numbers = axis === this.variable ? values.flat() : axis.values;
          if (numbers.some((number) => number <= 0)) notices.push(`${axis.name} is shown only above 0, on its log scale.`);
        }
        const [traces, layout] = this.kind === "line" ? this.lines(values, notices) : this.field(values);
        // While a slider moves, the reader's turn and zoom stay.
        const uirevision = JSON.stringify([this.name, this.kind, this.x, this.y, shown.map((axis) => axis && this.isLog(axis))]);
        const frame = { uirevision, margin: { l: 10, r: 10, t: 30, b: 10 }, font: { size: this.root.clientWidth < 600 ? 10 : 12 } };
        // A report must still scroll when the pointer crosses a surface.
        const config = { responsive: true, displaylogo: false, scrollZoom: Boolean(this.root.closest(".alone")), modeBarButtonsToRemove: ["sendChartToCloud"] };
        drawing = Plotly.react(chart, traces, { ...frame, ...layout }, config);
      }
      this.parts.notice.textContent = notices.join(" ");
      this.busyUntil(drawing);
    }

    // Plotly draws in the background, and a surface takes a drag only after its next frame.
    async busyUntil(drawing) {
      const turn = (this.turn = {});
      this.root.setAttribute("aria-busy", "true");
      await drawing;
      await new Promise(requestAnimationFrame);
      if (this.turn === turn) this.root.setAttribute("aria-busy", "false");
    }
  }

  // A browser allows only a few 3-D views at once, and each takes a moment, so they start as they come into sight.
  const watcher = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      watcher.unobserve(target);
      new Explorer(target);
    }
  }, { rootMargin: "400px" });
  document.querySelectorAll(".explorer").forEach((root) => (root.closest(".alone") ? new Explorer(root) : watcher.observe(root)));
})();
