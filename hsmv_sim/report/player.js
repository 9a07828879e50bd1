// The controls of the playback, and the vessel's state between two frames.
(() => {
  const data = JSON.parse(document.getElementById("playback-data").textContent);
  const [scene, plan, choice, slider, button, view, clock] = [
    "scene", "plan", "stretch", "time", "play", "view", "clock"].map((id) => document.getElementById(id));
  const drawScene = scenePainter(scene, data), drawPlan = plan && planPainter(plan, data);
  let stretch, waves, last, timer = null;

  function draw() {
    const place = Number(slider.value), frame = Math.min(Math.floor(place), last - 1), now = {};
    for (const [name, values] of Object.entries(stretch.frames)) {
      now[name] = values[frame] + (place - frame) * (values[frame + 1] - values[frame]);
    }
    drawScene(waves, now, Number(view.value));
    if (drawPlan) drawPlan(waves, now, stretch);
    const degrees = (angle) => (angle * 180 / Math.PI).toFixed(1);
    clock.textContent = `${now.time.toFixed(1)} s: heave ${now.heave.toFixed(2)} m, ` +
      `roll ${degrees(now.roll)}°, pitch ${degrees(now.pitch)}°`;
  }

  function choose() {
    stretch = data.stretches[choice ? choice.selectedIndex : 0];
    waves = decodedWaves(data.seas[stretch.run]);
    slider.max = last = stretch.frames.time.length - 1;
    slider.value = stretch.focus;
    draw();
  }

  button.addEventListener("click", () => {
    let before = performance.now();
    // A stretch opens on its climax, and is played from its start.
    if (!timer && Math.abs(slider.value - stretch.focus) < 1e-6) slider.value = 0;
    timer = timer ? clearInterval(timer) : setInterval(() => {
      const now = performance.now(), times = stretch.frames.time;
      slider.value = (Number(slider.value) + (now - before) / 1000 / (times[1] - times[0])) % last;
      before = now;
      draw();
    }, 40);
    button.textContent = timer ? "Pause" : "Play";
  });
  slider.addEventListener("input", draw);
  view.addEventListener("input", draw);
  if (choice) choice.addEventListener("change", choose);
  choose();
})();
