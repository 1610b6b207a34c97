"""Draw the README's picture."""

from pathlib import Path

import sweepcore as sc

ds = sc.bent_pair(angle="0:330deg:56", length="1:10:30:log", spacing="20 mm")
sc.plot(ds, "delta_inductance", kind="surface").savefig(Path(__file__).parents[1] / "docs/images/surface.png", dpi=100)
