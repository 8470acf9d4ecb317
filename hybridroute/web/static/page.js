// The served page: whenever the form or a pin changes, it asks for the route and draws it.

const PLACES_HINT = "Choose where to start and where to go. Type an address, or click the map.";
const CAR_HINT = "Type the make and model of the car, and its year if you know it.";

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
  constructor(view, element, start) {
    Object.assign(this, { view, mustFit: true, notice: "" });
    this.form = new TripForm(element, view.map, start, (mustFit) => this.changed(mustFit));
    this.plan = oneAtATime(() => this.showTrip());
    this.form.car.listen(
      () => this.changed(),
      (choice) => this.awaitCar(choice),
    );
    for (const format of ["gpx", "html"]) {
      this.form.fields[format].onclick = () =>
        download(`api/route.${format}`, this.shownTrip, `route.${format}`).catch((error) =>
          this.say("", error.message),
        );
    }
    this.form.fields.share.onclick = () => this.copyLink();
  }

  get link() {
    return new URL(`?${this.form.query()}`, location.href).href;
  }

  changed(mustFit = this.mustFit) {
    this.mustFit = mustFit;
    this.form.show();
    this.view.setUnits(this.form.units);
    this.plan();
    // Safari fails a page that rewrites its URL at every step of a slider.
    clearTimeout(this.urlTimer);
    this.urlTimer = setTimeout(() => history.replaceState(null, "", this.link), 150);
  }

  async awaitCar(choice) {
    document.body.setAttribute("aria-busy", true);
    await choice.catch((error) => (this.notice = error.message));
    this.changed();
  }

  async showTrip() {
    document.body.setAttribute("aria-busy", true);
    const rows = this.form.places.filled;
    let [trip, scene, problem] = [null, null, ""];
    try {
      trip = await this.form.trip();
      scene = trip && (await askJson("page/scene", {}, trip));
    } catch (error) {
      problem = error.message;
    }
    this.shownTrip = trip;
    this.show(scene, rows);
    const hint = this.form.car.kind ? PLACES_HINT : CAR_HINT;
    this.say(scene || problem ? "" : hint, `${this.notice} ${problem}`.trim());
    this.notice = "";
    document.body.setAttribute("aria-busy", false);
  }

  /** `rows` are those that the scene's places were asked for by. */
  show(scene, rows) {
    for (const name of ["gpx", "html", "share"]) this.form.fields[name].disabled = !scene;
    for (const row of this.form.places.rows) row.showMatch(scene?.places[rows.indexOf(row)]);
    if (!scene) return this.view.clearRoute();
    this.view.showRoute(scene);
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
      this.say(`The link is copied${this.shownTrip.zones ? ", without the zones" : ""}.`);
    } catch {
      // Browsers keep the clipboard from a page that is served to another machine without TLS.
      this.say(`Copy this link: ${this.link}`);
    }
  }
}

async function openPage() {
  const start = await askJson("page/start");
  const view = new View(L.map("map", { zoomControl: false }).fitBounds(start.bounds));
  const element = document.getElementById("trip");
  view.head.append(brand(start.region.name), element);
  view.setRegion(start.region);

  const page = new Page(view, element, start);
  const refused = await page.form.read(
    new URLSearchParams(location.search || (start.example ?? "")),
  );
  element.hidden = false;
  if (refused.length)
    page.notice = `The link's ${refused.join(" and ")} could not be used, so the default is shown.`;
  followView(view, (error) => page.say("", error.message));
  view.fit(start.bounds);
  page.changed(true);
}

openPage();
