// The served page: whenever the form or a pin changes, it asks for the route and draws it.

const HINT = "Choose where to start and where to go. Type an address, or click the map.";

/** Loads the roads in and around the view, and again when the view leaves them. */
function followView(view, onError) {
  let loaded = null;
  const load = oneAtATime(async () => {
    const [bounds, zoom] = [view.map.getBounds(), view.map.getZoom()];
    if (loaded?.bounds.contains(bounds) && zoom < loaded.zoom + 1) return;
    const wide = bounds.pad(0.3);
    const within = (value, limit) => Math.min(Math.max(value, -limit), limit);
    const box = {
      west: within(wide.getWest(), 180),
      south: within(wide.getSouth(), 90),
      east: within(wide.getEast(), 180),
      north: within(wide.getNorth(), 90),
    };
    view.setBasemap(await askJson("page/basemap", box));
    loaded = { bounds: wide, zoom };
  });
  view.map.on("moveend", () => load().catch(onError));
}

class Page {
  constructor(view, form) {
    Object.assign(this, { view, form, mustFit: true, notice: "" });
    this.plan = oneAtATime(() => this.showTrip());
    this.pins = ["A", "B"].map((badge, at) =>
      pin({ lat: 0, lon: 0, badge, label: "Drag to move" }, "place", { draggable: true }).on(
        "dragend",
        (event) => this.moveEnd(at, event.target.getLatLng()),
      ),
    );
    view.map.on("click", (event) => this.moveEnd(form.ends[0].value.trim() ? 1 : 0, event.latlng));
    this.listenToForm();
  }

  get link() {
    return new URL(`?${this.form.query()}`, location.href).href;
  }

  listenToForm() {
    const { ends, fields } = this.form;
    ends.forEach((end, at) =>
      suggestPlaces(end, (match) => {
        if (match) this.pins[at].setLatLng([match.lat, match.lon]).addTo(this.view.map);
        else this.pins[at].remove();
        this.mustFit = true;
        this.changed();
      }),
    );
    for (const name of ["vehicle", "objective", "charge", "delay", "units"]) {
      fields[name].oninput = () => this.changed();
    }
    fields.swap.onclick = () => {
      [ends[0].value, ends[1].value] = [ends[1].value, ends[0].value];
      for (const marker of this.pins) marker.remove();
      this.changed();
    };
    for (const format of ["gpx", "html"]) {
      fields[format].onclick = () =>
        download(
          `api/route.${format}`,
          { units: fields.units.value },
          this.form.trip(),
          `route.${format}`,
        ).catch((error) => this.say("", error.message));
    }
    fields.share.onclick = () => this.copyLink();
  }

  moveEnd(at, latLng) {
    const { lat, lng } = latLng.wrap();
    this.form.ends[at].value = `${lat.toFixed(5)}, ${lng.toFixed(5)}`;
    this.pins[at].setLatLng(latLng).addTo(this.view.map);
    this.mustFit = false;
    this.changed();
  }

  changed() {
    this.form.followCar();
    this.form.showSliders();
    this.view.setUnits(this.form.fields.units.value);
    this.plan();
    // Safari fails a page that rewrites its URL at every step of a slider.
    clearTimeout(this.urlTimer);
    this.urlTimer = setTimeout(() => history.replaceState(null, "", this.link), 150);
  }

  async showTrip() {
    const trip = this.form.trip();
    const units = this.form.fields.units.value;
    document.body.setAttribute("aria-busy", true);
    const [scene, problem] = trip
      ? await askJson("page/scene", { units }, trip).then(
          (found) => [found, ""],
          (error) => [null, error.message],
        )
      : [null, ""];
    this.show(scene);
    this.say(trip ? "" : HINT, `${this.notice} ${problem}`.trim());
    this.notice = "";
    document.body.setAttribute("aria-busy", false);
  }

  show(scene) {
    for (const name of ["gpx", "html", "share"]) this.form.fields[name].disabled = !scene;
    this.form.showMatches(scene?.places);
    if (!scene) return this.view.clearRoute();
    this.view.showRoute(scene);
    scene.places.forEach(({ lat, lon }, at) =>
      this.pins[at].setLatLng([lat, lon]).addTo(this.view.map),
    );
    if (this.mustFit) this.view.fit(scene.bounds);
    this.mustFit = false;
  }

  say(status, problem = "") {
    document.getElementById("status").textContent = status;
    document.getElementById("problem").textContent = problem;
  }

  async copyLink() {
    try {
      await navigator.clipboard.writeText(this.link);
      this.say("The link is copied.");
    } catch {
      // Browsers keep the clipboard from a page that is served to another machine without TLS.
      this.say(`Copy this link: ${this.link}`);
    }
  }
}

async function openPage() {
  const [start, presets] = await Promise.all([askJson("page/start"), askJson("api/vehicles")]);
  const view = new View(L.map("map", { zoomControl: false }).fitBounds(start.bounds));
  const element = document.getElementById("trip");
  element.hidden = false;
  view.head.append(brand(start.region.name), element);
  view.setRegion(start.region);

  const form = new TripForm(element, presets);
  const refused = form.read(new URLSearchParams(location.search || (start.example ?? "")));
  const page = new Page(view, form);
  if (refused.length)
    page.notice = `The link's ${refused.join(" and ")} could not be used, so the default is shown.`;
  followView(view, (error) => page.say("", error.message));
  view.fit(start.bounds);
  page.changed();
}

openPage();
