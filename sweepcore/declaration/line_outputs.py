"""What a length of cable does between its ends. The models compute these, and a measured file gives them too."""

from sweepcore.declaration.labels import MATRIX
from sweepcore.declaration.quantities import Output

UNTWISTED = "twist is left out"
_ROW = ("row",)

ATTENUATION = Output("attenuation", "1/m", "attenuation constant", r"\alpha", quantity="attenuation")
PHASE_VELOCITY = Output("phase_velocity", "m/s", "phase velocity", "v", on_request=True)
OF_ROWS = (
    Output("insertion_loss", "dB", "insertion loss", dims=_ROW),
    Output("return_loss", "dB", "return loss", dims=_ROW),
    Output("input_impedance", "ohm", "input impedance", r"|Z_{in}|", _ROW),
    Output("input_impedance_phase", "rad", "input impedance's phase", r"\arg Z_{in}", _ROW, periodic=True),
)
VOLTAGES = (
    Output("near_voltage", "V", "voltage at the source's end, for 1 V", "|V_n|", MATRIX),
    Output("near_voltage_phase", "rad", "phase at the source's end", r"\arg V_n", MATRIX, periodic=True),
    Output("far_voltage", "V", "voltage at the load, for 1 V", "|V_f|", MATRIX),
    Output("far_voltage_phase", "rad", "phase at the load", r"\arg V_f", MATRIX, periodic=True),
)
CROSSTALK = (
    Output("near_crosstalk", "dB", "near-end crosstalk loss", dims=_ROW, comment=UNTWISTED),
    Output("far_crosstalk", "dB", "far-end crosstalk loss", dims=_ROW, comment=UNTWISTED),
)
OF_A_PAIR = (
    Output("differential_insertion_loss", "dB", "differential insertion loss", comment=UNTWISTED),
    Output("differential_return_loss", "dB", "differential return loss", comment=UNTWISTED),
    Output("conversion_loss", "dB", "loss from the differential to the common mode", comment=UNTWISTED),
)
OF_TWO_PAIRS = (
    Output("differential_near_crosstalk", "dB", "near-end crosstalk loss between pairs", comment=UNTWISTED),
    Output("differential_far_crosstalk", "dB", "far-end crosstalk loss between pairs", comment=UNTWISTED),
)
