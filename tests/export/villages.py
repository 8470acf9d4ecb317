"""A small OSM file beside the made-up route."""

from xml.sax.saxutils import quoteattr


def village_osm(name):
    """A village with one square street, which runs east along latitude 47.04 at first."""
    corners = [(47.04, 9.501), (47.04, 9.505), (47.043, 9.505), (47.043, 9.501)]
    named = f'<tag k="name" v={quoteattr(name)}/>'
    nodes = [f'<node id="{at}" lat="{y}" lon="{x}"/>' for at, (y, x) in enumerate(corners, 1)]
    village = f'<node id="5" lat="47.041" lon="9.503"><tag k="place" v="village"/>{named}</node>'
    shape = "".join(f'<nd ref="{at}"/>' for at in (1, 2, 3, 4, 1))
    street = f'<way id="1">{shape}<tag k="highway" v="residential"/>{named}</way>'
    return f'<osm version="0.6">{"".join(nodes)}{village}{street}</osm>'
