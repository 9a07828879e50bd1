// Returns the wave components: omega, wavenumber, heading, amplitude and phase of each in turn.
function decodedWaves(text) {
  return new Float64Array(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}

// Returns the water's height at `now.time` on an even grid, at index i * ys.length + j. The grid's
// origin is (now.x, now.y), and its x axis points along `heading`. Waves too short for it are left out.
function waveHeights(waves, now, heading, xs, ys) {
  const nx = xs.length, ny = ys.length, dx = xs[1] - xs[0], dy = ys[1] - ys[0];
  const heights = new Float64Array(nx * ny), cosY = new Float64Array(ny), sinY = new Float64Array(ny);
  for (let n = 0; n < waves.length; n += 5) {
    const k = waves[n + 1], towards = waves[n + 2];
    if (k * Math.abs(dx) >= Math.PI) continue;
    const kx = k * Math.cos(towards - heading), ky = k * Math.sin(towards - heading);
    const phase = waves[n] * now.time + waves[n + 4] - kx * xs[0] - ky * ys[0] -
      k * (now.x * Math.cos(towards) + now.y * Math.sin(towards));
    // The phase falls by a fixed angle from node to node, so each is a rotation of the last.
    const cx = Math.cos(kx * dx), sx = Math.sin(kx * dx), cy = Math.cos(ky * dy), sy = Math.sin(ky * dy);
    cosY[0] = 1;
    sinY[0] = 0;
    for (let j = 1; j < ny; j++) {
      cosY[j] = cosY[j - 1] * cy - sinY[j - 1] * sy;
      sinY[j] = sinY[j - 1] * cy + cosY[j - 1] * sy;
    }
    let real = waves[n + 3] * Math.cos(phase), imaginary = waves[n + 3] * Math.sin(phase);
    for (let i = 0, at = 0; i < nx; i++) {
      for (let j = 0; j < ny; j++) heights[at++] += real * cosY[j] + imaginary * sinY[j];
      const next = real * cx + imaginary * sx;
      imaginary = imaginary * cx - real * sx;
      real = next;
    }
  }
  return heights;
}
