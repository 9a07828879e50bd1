// Returns a function that draws a free run from above, with its gauges and its events.
function planPainter(canvas, data) {
  const WIDE = 600, HIGH = 300, CELL = 7.5, INK = "#1c2430", GREY = "#d5dae1", BLUE = "#0b5cad";
  const { plan } = data, context = canvas.getContext("2d"), zoom = WIDE / plan.width;
  const nx = WIDE / CELL, ny = HIGH / CELL, DEGREE = Math.PI / 180;
  const xs = Array.from({ length: nx }, (_, i) => ((i + 0.5) * CELL - WIDE / 2) / zoom);
  const ys = Array.from({ length: ny }, (_, j) => (HIGH / 2 - (j + 0.5) * CELL) / zoom);
  const tile = Object.assign(document.createElement("canvas"), { width: nx, height: ny });
  const image = tile.getContext("2d").createImageData(nx, ny);

  // The vessel from above is drawn once, with its centre of gravity in the middle.
  const outline = Object.assign(document.createElement("canvas"), { width: HIGH, height: HIGH });
  const pen = outline.getContext("2d");
  for (const [colour, lineWidth] of [[INK, 3], ["#f4f0e6", 1]]) {
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth, lineJoin: "round" });
    for (const face of data.faces) {
      pen.beginPath();
      for (const [x, y] of face.map((n) => data.vertices[n])) pen.lineTo(HIGH / 2 + zoom * x, HIGH / 2 - zoom * y);
      pen.closePath();
      pen.stroke();
      pen.fill();
    }
  }

  function line(points, colour, width, dashes = []) {
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    context.setLineDash(dashes);
    context.beginPath();
    for (const point of points) context.lineTo(...point);
    context.stroke();
  }

  function box(colour, ...corner) {
    context.fillStyle = colour;
    context.fillRect(...corner);
  }

  function write(text, x, y, align = "left", colour = INK, font = "13px") {
    Object.assign(context, { fillStyle: colour, textAlign: align, font: `${font} system-ui, sans-serif` });
    context.fillText(text, x, y);
  }

  // The point at `reach` pixels from (x, y), in a direction that is counted to port.
  const toward = (angle, reach, [x, y] = [WIDE / 2, HIGH / 2]) =>
    [x + reach * Math.cos(angle), y - reach * Math.sin(angle)];

  function sea(waves, now) {
    const heights = waveHeights(waves, now, 0, xs, ys);
    const trough = [20, 80, 140], level = [90, 155, 205], crest = [235, 245, 252];
    for (let i = 0; i < nx; i++) {
      for (let j = 0; j < ny; j++) {
        const share = Math.tanh(heights[i * ny + j] / (2 * plan.wave_rms || 1));
        const end = share > 0 ? crest : trough;
        const colour = level.map((value, c) => value + Math.abs(share) * (end[c] - value));
        image.data.set([...colour, 255], 4 * (j * nx + i));
      }
    }
    tile.getContext("2d").putImageData(image, 0, 0);
    context.drawImage(tile, 0, 0, WIDE, HIGH);
  }

  function vessel(now, { frames }) {
    const track = frames.time.flatMap((time, n) => time > now.time ? [] :
      [[WIDE / 2 + zoom * (frames.x[n] - now.x), HIGH / 2 - zoom * (frames.y[n] - now.y)]]);
    line([...track, [WIDE / 2, HIGH / 2]], "#ffd600", 2.5);
    if ("off_course" in now) {
      const ordered = now.heading - now.off_course * DEGREE;
      line([toward(ordered, 0), toward(ordered, WIDE)], INK, 1.5, [7, 5]);
    }
    line([toward(now.heading, 0), toward(now.heading, WIDE / 4)], INK, 1.5);
    context.save();
    context.translate(WIDE / 2, HIGH / 2);
    context.rotate(-now.heading);
    context.drawImage(outline, -HIGH / 2, -HIGH / 2);
    context.restore();
  }

  function key() {
    box("#ffffffd0", 0, HIGH - 22, WIDE, 22);
    const metres = Number((plan.width / 8).toPrecision(1)), y = HIGH - 11;
    [["track", "#ffd600", 2.5], ["heading", INK, 1.5], ["ordered course", INK, 1.5, [7, 5]]].forEach(
      ([name, ...style], n) => {
        line([[8 + 88 * n, y], [27 + 88 * n, y]], ...style);
        write(name, 32 + 88 * n, y + 4);
      });
    line([[WIDE - 8 - zoom * metres, y], [WIDE - 8, y]], INK, 3);
    write(`${metres} m`, WIDE - 14 - zoom * metres, y + 4, "right");
    if (plan.waves_towards === null) return;
    write("crests are light", 330, y + 4);
    box("#ffffffd0", 0, 0, 60, 66);
    const angle = plan.waves_towards, tip = toward(angle, 19, [30, 26]);
    line([toward(angle, -38, tip), tip], INK, 2);
    line([toward(angle + 0.5, -10, tip), tip, toward(angle - 0.5, -10, tip)], INK, 2);
    write("waves", 30, 60, "center");
  }

  // A bar from `zero` to `value`, on a scale from `left` to `right`.
  function gauge(row, name, reading, value, [left, zero, right], ends, colour = BLUE) {
    const x = WIDE + 16, wide = canvas.width - x - 4, y = 16 + 62 * row;
    const at = (own) => x + wide * Math.min(Math.max((own - left) / (right - left || 1), 0), 1);
    write(name, x, y);
    write(reading, x + wide, y, "right", colour === BLUE ? INK : colour, "bold 13px");
    box(GREY, x, y + 6, wide, 14);
    box(colour, at(zero), y + 6, at(value) - at(zero), 14);
    box(INK, at(zero) - 1, y + 3, 2, 20);
    ["left", "center", "right"].forEach(
      (align, n) => write(ends[n], x + n * wide / 2, y + 35, align, "#6b7684", "11px"));
  }

  function gauges(now, { frames }) {
    const sided = (angle) => `${Math.abs(angle).toFixed(0)}°` +
      (Math.abs(angle) < 0.5 ? "" : angle > 0 ? " to port" : " to starboard");
    const most = (values, least, step) => step * Math.ceil(Math.max(least, ...values.map(Math.abs)) / step);
    const angle = (row, name, value, end, words = sided(value), colour = BLUE) =>
      gauge(row, name, words, value, [end, 0, -end], [`${end}° port`, "", `${end}° starboard`], colour);
    const calm = plan.calm_speed, range = most(frames.speed.map((v) => v - calm), 0.3 * calm, 1);
    gauge(0, "speed", `${now.speed.toFixed(1)} kn`, now.speed, [calm - range, calm, calm + range],
          [`−${range}`, `${calm.toFixed(1)} kn in calm water`, `+${range}`]);
    angle(1, "heel", -now.roll / DEGREE, most(frames.roll.map((v) => v / DEGREE), 10, 5));
    if (!("helm" in now)) return;
    angle(2, "off course", now.off_course, most(frames.off_course, 30, 15));
    const hard = Math.abs(now.helm) > 0.98 * plan.helm_limit;
    angle(3, hard ? "helm, hard over" : "helm", now.helm, plan.helm_limit, sided(now.helm),
          hard ? plan.colours.broach : BLUE);
    gauge(4, "steering force not lost to air", `${now.steering.toFixed(0)} %`, now.steering,
          [0, 0, 100], ["", "", ""]);
  }

  function events(now, stretch) {
    const times = stretch.frames.time, span = times[times.length - 1] - times[0];
    const at = (time) => canvas.width * (time - times[0]) / span, present = new Set();
    box(GREY, 0, HIGH + 8, canvas.width, 18);
    for (const [kind, start, end] of stretch.events) {
      const lane = Object.keys(plan.colours).indexOf(kind);
      box(plan.colours[kind], at(start), HIGH + 8 + 6 * lane, Math.max(at(end) - at(start), 2), 6);
      if (start - 0.1 <= now.time && now.time <= end + 0.1) present.add(kind);
    }
    box(INK, at(now.time) - 1, HIGH + 4, 2, 26);
    if (now.ventilated > 0.5) present.add("air on a foil");
    [...present].forEach((kind, n) => {
      box(plan.colours[kind] || INK, 70 + 128 * n, 6, 122, 26);
      write(kind.toUpperCase(), 131 + 128 * n, 24, "center", "white", "bold 14px");
    });
  }

  return (waves, now, stretch) => {
    box("white", 0, 0, canvas.width, canvas.height);
    context.save();
    context.beginPath();
    context.rect(0, 0, WIDE, HIGH);
    context.clip();
    context.lineJoin = "round";
    sea(waves, now);
    vessel(now, stretch);
    key();
    context.restore();
    gauges(now, stretch);
    events(now, stretch);
  };
}
