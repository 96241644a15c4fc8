// Turns each element with data-map-latitude and data-map-longitude into a map with a marker.
const { tileUrl } = document.currentScript.dataset;
const DEFAULT_ZOOM = 12;

function attribution() {
  const host = tileUrl.split("/")[2].replace("{s}.", "");
  return /(^|\.)openstreetmap\.\w+$/.test(host)
    ? '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
    : `Tiles: ${host}`;
}

function drawMap(element) {
  const { mapLatitude, mapLongitude, mapZoom } = element.dataset;
  const place = [mapLatitude, mapLongitude].map(parseFloat);
  // An item with no position gets no map.
  element.hidden = !place.every(Number.isFinite);
  if (element.hidden) return;
  element.style.display = "block";
  if (element.clientHeight === 0) element.style.height = "200px";
  const movable = Boolean(tileUrl);
  element.classList.toggle("untiled", !tileUrl);
  const map = L.map(element, {
    center: place,
    zoom: Number.isFinite(parseFloat(mapZoom)) ? parseFloat(mapZoom) : DEFAULT_ZOOM,
    zoomControl: movable,
    // The wheel and one finger go on scrolling the page.
    scrollWheelZoom: false,
    dragging: movable && !L.Browser.mobile,
  });
  map.attributionControl.setPrefix(false);
  if (tileUrl) {
    // Public tile servers refuse requests that do not say where they come from.
    L.tileLayer(tileUrl, { maxZoom: 19, attribution: attribution(), referrerPolicy: "origin" })
      .addTo(map);
  } else map.attributionControl.addAttribution("For a base map, set --tile-url");
  const label = place.map((degrees) => degrees.toFixed(4)).join(", ");
  L.marker(place, { icon: L.divIcon({ className: "pin", iconSize: [16, 16] }), title: label })
    .bindTooltip(label, { permanent: !tileUrl, direction: "top", offset: [0, -8] })
    .addTo(map);
}

document.querySelectorAll("[data-map-latitude][data-map-longitude]").forEach(drawMap);
