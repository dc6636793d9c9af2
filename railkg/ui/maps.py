"""The folium map that every page uses.

folium runs its strings through Jinja and into JavaScript, so no data goes into it: map.js fetches the features.
Its page header, which names CDNs, is not used.
"""

import html

import folium
from django.conf import settings
from folium.template import Template


class _Features(folium.MacroElement):
    _template = Template("{% macro script(this, kwargs) %}railkg.map({{ this._parent.get_name() }});{% endmacro %}")


def render() -> tuple[str, str]:
    """The id of the map's element, and the script that fills it."""
    leaflet = folium.Map(location=(48, 10), zoom_start=4, tiles=None, prefer_canvas=True, control_scale=True)
    leaflet.options |= {"max_zoom": 19, "min_zoom": 2, "zoom_snap": 0.5}
    if settings.RAILKG_TILES:
        credit = html.escape(settings.RAILKG_TILES_CREDIT) or " "
        folium.TileLayer(settings.RAILKG_TILES, attr=credit, max_zoom=19).add_to(leaflet)
    leaflet.add_child(_Features())
    figure = leaflet.get_root()
    assert isinstance(figure, folium.Figure)
    leaflet.render()
    return leaflet.get_name(), figure.script.render()
