"""The example in each built-in model's help. The tests run them."""

EXAMPLES = {
    "bent_pair": """
>>> ds = sc.bent_pair(angle="180 deg", length="1 m", spacing="20 mm")
>>> print(f"{1e9 * ds.delta_inductance:.2f} nH")
-0.97 nH
""",
    "bent_coax": """
>>> tube = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm"}
>>> ds = sc.bent_coax(angle="180 deg", length="0.1 m", method="volume", **tube)
>>> print(f"{1e12 * ds.delta_inductance:.1f} pH")
-6.8 pH
""",
    "wire_bend": """
>>> ds = sc.wire_bend(angle="90 deg", bend_radius="20 mm", wire_radius="1 mm", spacing="20 mm")
>>> print(f"{1e9 * ds.delta_inductance_equal_length:.2f} nH")
-3.30 nH
""",
    "coiled_pair": """
>>> ds = sc.coiled_pair(length="10 m", coil_diameter="15 cm", pitch="6 mm", spacing="3 mm", wire_diameter="1 mm")
>>> print(f"{1e6 * ds.delta_inductance:.2f} µH")
-1.61 µH
""",
    "routed_pair": """
>>> ds = sc.routed_pair(points=[(0, 0), (1, 0), (1, 1)], bend_radius="50 mm", spacing="20 mm")
>>> print(f"{1e9 * ds.delta_inductance:.2f} nH")
-2.12 nH
""",
    "coax": """
>>> tube = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm"}
>>> ds = sc.coax(frequency="100 MHz", eps_r="PE", **tube)
>>> print(f"{ds.characteristic_impedance:.1f} ohm")
49.7 ohm
""",
    "coax_current_density": """
>>> tube = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm"}
>>> ds = sc.coax_current_density(radius=[0, "0.45 mm"], frequency="100 kHz", **tube)
>>> print(f"{ds.current_density[1] / ds.current_density[0]:.2f} times the centre's")
2.00 times the centre's
""",
    "coax_transient": """
>>> tube = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm"}
>>> ds = sc.coax_transient(time="10 us", voltage="1 V/m", **tube)
>>> print(f"{ds.current:.1f} A")
19.3 A
""",
    "coax_step": """
>>> tube = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm"}
>>> ds = sc.coax_step(time="20 ns", rise_time="1 ns", length="10 m", eps_r="PE", **tube)
>>> print(f"{ds.tdr_impedance:.1f} ohm")
50.6 ohm
""",
    "multiwire": """
>>> pair = sc.row(2, pitch="3 mm", radius="1 mm")
>>> ds = sc.multiwire(frequency="1 MHz", wires=pair)
>>> print(f"{1e9 * ds.inductance.item():.1f} nH/m")
402.7 nH/m
""",
    "multiwire_step": """
>>> ribbon = sc.row(3, pitch="1.27 mm", diameter="28 AWG")
>>> ds = sc.multiwire_step(time="10 ns", rise_time="2 ns", length="2 m", wires=ribbon)
>>> print(f"{ds.near_voltage.sel(row=2, col=1):.3f} V")
0.095 V
""",
    "multiwire_load": """
>>> pair = sc.row(2, pitch="3 mm", radius="1 mm")
>>> ds = sc.multiwire_load(frequency="10 kHz", wires=pair, wire1_current="10 A")
>>> print(f"{ds.total_loss:.2f} W/m")
1.32 W/m
""",
    "multiwire_current_density": """
>>> pair = sc.row(2, pitch="3 mm", radius="1 mm")
>>> load = {"frequency": 50, "wires": pair, "wire1_current": "10 A"}
>>> ds = sc.multiwire_current_density(x=0, y="0.1 m", **load, outputs="flux_density")
>>> print(f"{1e6 * ds.flux_density:.2f} µT")
0.60 µT
""",
    "busbar_pair": """
>>> ds = sc.busbar_pair(width="10 mm", height="100 mm", spacing="20 mm", length="3 m")
>>> print(f"{1e9 * ds.loop_inductance:.0f} nH")
481 nH
""",
    "busbar_three_phase": """
>>> ds = sc.busbar_three_phase(width="10 mm", height="100 mm", spacing="50 mm", length="10 m", current="2 kA")
>>> ds.voltage_drop.round(2).values.tolist()
[1.61, 1.15, 1.61]
""",
    "busbars": """
>>> bars = [{"x": x, "y": 0, "width": "10 mm", "height": "100 mm"} for x in (0, "20 mm")]
>>> ds = sc.busbars(frequency=50, bars=bars)
>>> print(f"{1e6 * ds.resistance.item():.1f} µohm/m")
37.1 µohm/m
""",
    "busbar_load": """
>>> bars = [{"x": x, "y": 0, "width": "10 mm", "height": "100 mm"} for x in (0, "20 mm")]
>>> ds = sc.busbar_load(frequency=50, bars=bars, bar1_current="10 kA")
>>> ds.peak_force.round().values.tolist()
[828.0, 828.0]
""",
    "busbar_current_density": """
>>> bars = [{"x": x, "y": 0, "width": "10 mm", "height": "100 mm"} for x in (0, "20 mm")]
>>> ds = sc.busbar_current_density(x=0, y=0, frequency=50, bars=bars, bar1_current="1 kA")
>>> print(f"{1e-6 * ds.current_density:.2f} A/mm2")
0.92 A/mm2
""",
}
