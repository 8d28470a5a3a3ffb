"""Every threshold by which a record is judged, with its unit and its reason."""

DOUBT_SHARE = 0.02
DOUBT_MPA = 0.05
"""A value is doubtful if it could move by both: twice the error of a class 1 machine, and half the printed digit."""
MARGIN = 1.25
"""The size of a flaw is an estimate, so its effect is also tried at this multiple."""

STEP_S = 0.2
"""Movement is judged on means over this time, the 5 Hz of EN 14651, so that the logger's rate does not matter."""
STEPS_WITHOUT_TIME = 4000
"""Without times, on at least this many means: about as many as a standard test has."""
FLANK_STEPS = 16
"""The rate before and after an event is taken over this many steps: enough to average out a jerky machine."""
NOISE_BAND = 6.0
"""In standard deviations: two readings of a channel that stands still do not differ by more."""
NOISE_PEAK = 3.0
"""In standard deviations: how far noise may move one reading."""
NOISE_REACH = 2.0
"""In standard deviations: how far noise is taken to move any one load, whether or not it did."""
HUM_PURITY = 0.85
"""Of the scatter's power, in one frequency. Regular saw-tooth drops put 61 % there."""

MIN_PLAY_MM = 0.0005
"""No gauge is trusted for less, however quiet it is."""
MIN_SHIFT_MM = 0.003
"""A smaller shift of the gauge moves F_L by under 2 % even where the load still rises by 100 kN/mm."""
SLIP_RATE_RATIO = 1.3
"""A slip is this much faster than the gauge before it and after it. A controller holds its rate more closely."""
SLIP_DURATION_SHARE = 1 / 8
"""Of the test. A faster stretch that lasts longer is the operator's choice."""
LAG_RATE_RATIO = 1.5
SETTLED_MM = 0.5
"""From here on, a gauge that runs that much slower than before has lost its grip or range: no test is slowed."""
RATE_CHANGE_MM = 0.15
RATE_CHANGE_RATIO = 25.0
"""Up to there the step between readings may grow this much for good: 4 times by rate and 5 times by logging."""
CRACK_RUN_MM = 3.0
"""How far a crack may run for the whole load that it sheds, as a soft frame springs back."""
ELASTIC_RATIO = 2.5
"""As the load falls or rises, the gauge may move with it by this multiple of the secant compliance."""
STEADY_LOAD_SHARE = 0.001
"""A load that changes by less, noise aside, stands still: a machine holds it no better."""
RELOAD_MM = 0.05
"""After a pause the load is back within this opening. A beam that opens this far with no load has fractured."""
UNLOADING_SHARE = 0.5
MIN_RETREAT_MM = 0.01
"""An unloading takes the load under that share and closes the gauge by this much. A drop at a crack does not."""
DIP_SHARE = 0.3
"""Fibres that pull out shed less at one stroke, or the load does not come back. A controller that meets a slip does."""
SEATING_MM = 0.006
"""So much the gauge may move as the beam beds on its supports. EN 14651 reads the CMOD as it is."""
WIDEST_GAP_MM = 0.1
"""Over a wider gap the load may leave a straight line by more than 2 %."""
UNKNOWN_LOAD_SHARE = 0.1
"""How far a load that was not recorded, in a gap or beyond the cell's range, is tried from that which was."""

FRACTURED_SHARE = 0.02
"""Of the cracking load. Less is the weight of the halves and the error of the zero."""
SNAP_STEPS = 10
"""A filtered load signal dies away within this many steps of a snap."""
PRELOAD_N = 500.0
"""A starting load up to this is real: laboratories seat the beam with it."""
CLIPPED_WIDTH_RATIO = 0.65
CLIPPED_SPAN_MM = 0.01
"""A clipped top is that wide against the curve nine times as far down, and this long. A round peak gives 0.33."""

GAUGE_TWIST_SHARE = 0.12
GAUGE_PLAY_MM = 0.012
"""Twin gauges may leave their mean by that share of its movement and by this much: no crack opens evenly."""
ROCKING_SHARE = 0.1
"""Of the test. Until then an unnotched beam may rock onto its supports, which the mean of two gauges cancels."""
CELL_PLAY_SHARE = 0.05
"""Of the peak load. Statics give each of several load cells a fixed share, which friction moves by less."""
MIN_CELL_RATIO = 0.4
"""A load cell that carries less of what another does is not under the same beam, or does not work."""
END_SLACK_MM = 0.02
"""Zeroing and noise may leave a test this far short of a displacement that it reached."""
