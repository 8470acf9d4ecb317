"""Build the network that a region file describes.

python scripts/build_network.py config/region.toml -o region.hrn
"""

import argparse
import sys
from pathlib import Path

import hybridroute as hr


def main() -> int:
    """Build and save, and give the exit status."""
    parser = argparse.ArgumentParser(description="Build the network that a region file describes.")
    parser.add_argument("region", type=Path, help="a region TOML, such as config/region.toml")
    parser.add_argument("-o", "--output", type=Path, help="by default the region's name with .hrn")
    options = parser.parse_args()
    output = options.output or options.region.with_suffix(".hrn").name
    try:
        network = hr.build_network(
            options.region, progress=lambda stage, _share: print(stage, file=sys.stderr)
        )
        network.save(output)
    except hr.HybridRouteError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 4 if isinstance(error, hr.ServiceError) else 2
    report = network.report
    print(
        f"Wrote {output}: {report.road_km:,.1f} km of roads, {report.addresses:,} addresses, "
        f"{report.heights_filled_share:.1%} of heights filled in."
    )
    return 0


if __name__ == "__main__":
    sys.exit(main())
