// Returns a function that draws the hull in the waves. It has a depth buffer of its own, so that
// it needs no graphics card.
function scenePainter(canvas, data) {
  const { width, height } = canvas;
  const context = canvas.getContext("2d");
  const image = context.createImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const depths = new Float32Array(width * height);
  const nx = data.x.length, ny = data.y.length;
  const span = data.x[nx - 1] - data.x[0], middle = data.x[0] + span / 2;
  let viewDeg = 0;

  function project([x, y, z]) {
    const turn = viewDeg * Math.PI / 180, tilt = 0.28, zoom = 0.92 * width / span;
    const right = (x - middle) * Math.cos(turn) - y * Math.sin(turn);
    const away = (x - middle) * Math.sin(turn) + y * Math.cos(turn);
    const up = z * Math.cos(tilt) + away * Math.sin(tilt);
    return [width / 2 + zoom * right, 0.55 * height - zoom * up,
            away * Math.cos(tilt) - z * Math.sin(tilt)];
  }

  function triangle(a, b, c, colour) {
    const area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
    if (Math.abs(area) < 1e-6) return;
    const range = (i, size) => [Math.max(Math.ceil(Math.min(a[i], b[i], c[i])), 0),
                                Math.min(Math.floor(Math.max(a[i], b[i], c[i])), size - 1)];
    const [left, right] = range(0, width), [top, bottom] = range(1, height);
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const u = ((x - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (y - a[1])) / area;
        const v = ((b[0] - a[0]) * (y - a[1]) - (x - a[0]) * (b[1] - a[1])) / area;
        if (u < -1e-6 || v < -1e-6 || u + v > 1 + 1e-6) continue;
        const depth = a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2]), at = y * width + x;
        if (depth < depths[at]) { depths[at] = depth; pixels[at] = colour; }
      }
    }
  }

  function quad(corners, [red, green, blue], light) {
    const p = corners[2].map((value, i) => value - corners[0][i]);
    const q = corners[3].map((value, i) => value - corners[1][i]);
    const normal = [p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]];
    const size = Math.hypot(...normal) || 1;
    const shade = light(normal.map((value) => value / size));
    const level = (value) => Math.min(Math.max(value * shade, 0), 255);
    const colour = 255 << 24 | level(blue) << 16 | level(green) << 8 | level(red);
    const [a, b, c, d] = corners.map(project);
    triangle(a, b, c, colour);
    triangle(a, c, d, colour);
  }

  return (waves, now, view) => {
    const { heave, roll, pitch, yaw } = now;
    viewDeg = view;
    const turned = (a, b, angle) => [a * Math.cos(angle) - b * Math.sin(angle),
                                     a * Math.sin(angle) + b * Math.cos(angle)];
    const hull = data.vertices.map(([x, y, z]) => {
      [y, z] = turned(y, z, roll);
      [z, x] = turned(z, x, pitch);
      [x, y] = turned(x, y, yaw);
      return [x, y, z + data.height + heave];
    });
    const heights = waveHeights(waves, now, now.heading, data.x, data.y);
    const sea = (i, j) => [data.x[i], data.y[j], heights[i * ny + j]];
    pixels.fill(0xfffaf5f0);
    depths.fill(Infinity);
    for (const face of data.faces) {
      quad(face.map((n) => hull[n]), [235, 230, 220],
           (n) => 0.5 + 0.5 * Math.abs(0.3 * n[0] - 0.4 * n[1] + 0.85 * n[2]));
    }
    for (let i = 0; i < nx - 1; i++) {
      for (let j = 0; j < ny - 1; j++) {
        quad([sea(i, j), sea(i + 1, j), sea(i + 1, j + 1), sea(i, j + 1)], [40, 120, 180],
             (n) => 1 + 1.8 * n[0] - 1.2 * n[1]);
      }
    }
    context.putImageData(image, 0, 0);
  };
}
