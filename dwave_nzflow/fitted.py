"""The constants that were fitted to measurements, each with its meaning and its unit.

A heading names the benchmark that measures the constants below it: ``encodings choice`` stands for
``python -m benchmarks.encodings choice``. Every measurement is classical, and none is from a QPU.
Read a constant as ``fitted.NAME``, so that a benchmark or a test can vary it.
``tests/test_fitted.py`` switches each one off in turn, and requires that a decision changes.

Stated limits are not here, and nor are the settings inside one algorithm: the temperatures of an
encoding, the moves of an embedding search, and the dynamics of the stand-in.
"""

# Choosing a model: ``encodings choice``, ``census growing`` and ``chip_census full``.

#: With more vertices of degree 2 than this, `flow_model` merges edges in series.
MOST_UNMERGED_VERTICES = 4
#: At k = 3, ``domain_wall`` beats ``staircase`` if no degree is above this,
DOMAIN_WALL_DEGREE = 4
#: or if no more than this many vertices have a degree above 2.
DOMAIN_WALL_VERTICES = 8
#: At k = 4, ``klein`` beats ``staircase`` if no degree is above this.
KLEIN_DEGREE = 6
#: At k = 5, with more cubic vertices than this, the local annealer is faster on ``signed``.
SIGNED_IS_FASTER_VERTICES = 12
#: With more cubic vertices than this, ``gaussian`` is too slow for any sampler.
GAUSSIAN_FAILS_VERTICES = 120
#: With more than this, ``signed`` fails too, so the smaller ``gaussian`` is built.
SIGNED_FAILS_VERTICES = 5_000
#: With at least this many edges, colouring a planar graph's faces repays the planarity test.
FACES_FEWEST_EDGES = 100
#: The largest k at which a colouring of the faces anneals faster than a model of the edges.
FACES_LARGEST_K = 12
#: At k = 3 it is faster only with more edges for each vertex than this: most faces are triangles.
FACES_EDGES_PER_VERTEX = 2.5
#: A vertex of at least this degree, and twice that of any other, is left unconstrained.
HUB_DEGREE = 30
#: At k = 3, chains hold a vertex up to this degree better whole than as a tree.
LARGEST_CHAINED_DEGREE = 20
#: Above this degree, the gadgets of a compact encoding are too dense to route round each other.
LARGEST_ROUTED_DEGREE = 6
#: No dense model has been seen to embed with more than this share of a chip's couplers.
FITTING_SHARE_OF_COUPLERS = 1 / 6

# Cutting a graph, and taking a smaller k: ``pieces annealer`` and ``pieces smaller_k``.

#: A graph is cut into pieces if the largest of them has at least this many edges fewer.
FEWEST_EDGES_CUT_OFF = 18
#: A sampler with at least this many reads shows each small piece in all its patterns at k = 5.
MANY_READS = 10
#: With at least this many edges, a graph whose degrees are all even gets its 2-flow at k = 3 and 4.
EULERIAN_FEWEST_EDGES = 100
#: With at least this many edges for each vertex, the local annealer is faster at k = 3 than at 4.
DENSE_EDGES_PER_VERTEX = 40
#: With more cubic vertices than this, a chip gets a 4-flow in place of a 5-flow if there is one.
FOUR_FLOW_CHIP_VERTICES = 150
#: With more vertices of odd degree than this, so does the local annealer, unless the graph is
#: cubic and is not cut into pieces.
FOUR_FLOW_ANNEALER_VERTICES = 250
#: A chip gets the faces of a planar graph at k = 3 and 4, if it has at least this many edges,
FACES_CHIP_FEWEST_EDGES = 30
#: and more than this many for each vertex: ``chip_pieces faces``.
FACES_CHIP_EDGES_PER_VERTEX = 1.6
#: The seconds of a time limit that each edge needs for us to look for a planar drawing.
FACES_SECONDS_PER_EDGE = 5e-4

# The seconds of steps that cannot be interrupted, so that none is begun that would overrun a time
# limit: ``pieces limits``.

#: Building a model, for each of its linear and quadratic terms.
BUILD_SECONDS_PER_TERM = 3e-7
#: Loading a model into the local annealer and checking one read, for each variable.
LOAD_SECONDS_PER_VARIABLE = 1e-5
#: The same, for each coupler.
LOAD_SECONDS_PER_COUPLER = 4e-7
#: One pass of minorminer takes this times the length of its source edge list and of its target's.
MINORMINER_PASS_SECONDS = 1.5e-8

# The schedule of a local annealer: ``annealing tuning`` and ``coloring schedule``.

#: A read has at least this many sweeps.
FEWEST_SWEEPS = 1_000
#: On n vertices it has n² sweeps, but no more than this many for each vertex.
MOST_SWEEPS_PER_VERTEX = 80
#: The share of those sweeps that suits a model whose defects move freely, on a small graph.
SHORT_SWEEP_FRACTION = 1 / 8
#: That share rises with the number of vertices, and is 1 from this many on.
FULL_SWEEPS_VERTICES = 800
#: A read ends at this inverse temperature or colder, in a model whose gap is 1.
LEAST_FINAL_BETA = 6.0

# Sharing the annealer's time between two models: ``census growing``.

#: The work on a second model counts this many times, which gives it the smaller share.
SECOND_MODEL_PRICE = 2
#: A sweep spends as long on this many couplers as on one variable.
COUPLERS_PER_VARIABLE = 20

# The vertex penalty in a search for the fewest zeros: ``resistance annealing``.

#: The first penalty, as a multiple of the cost of a zero.
FIRST_VERTEX_PENALTY = 1.25
#: It is multiplied by this after a read that is a flow,
PENALTY_AFTER_FLOW = 0.97
#: and by this after one that is not. They balance when 40% of the reads are flows.
PENALTY_AFTER_MISS = 1.02
#: While no read at all has been a flow, it is multiplied by this instead.
PENALTY_BEFORE_ANY_FLOW = 1.1

# The CPU seconds that Ocean's simulated annealer takes, which tuning counts: ``coloring work``.

#: For each variable in each sweep.
SECONDS_PER_UPDATE = 1.3e-8
#: For each variable, and for each coupler, at the start of a read.
READ_SECONDS_PER_VARIABLE = 2.1e-8
READ_SECONDS_PER_COUPLER = 4.1e-9
#: For a call, and for each variable in it, beside the annealing.
CALL_SECONDS = 1.1e-3
CALL_SECONDS_PER_VARIABLE = 4.5e-6

# Routing or chains, and copies: ``routing other_k`` and ``chains chain_strength``.

#: A gadget with more spins than this cannot be routed round its neighbours,
MOST_ROUTED_SPINS = 16
#: and nor can one with more couplers than this on a spin.
MOST_ROUTED_COUPLERS = 17
#: Chains stay short, and do as well as routing, with no more couplers than this on a spin
SHORT_CHAINS_COUPLERS = 5
#: and no more variables than this in the model.
SHORT_CHAINS_VARIABLES = 150
#: The best chain strength, as a multiple of the root mean square of a spin's couplings.
CHAIN_STRENGTH_FACTOR = 0.85
#: The share of its region of the chip that a copy can use before its paths grow long.
COPY_PACKING = 0.64
#: A region needs this many qubits more, since those on its rim have lost half their couplers.
COPY_RIM_QUBITS = 20

# The chance of a read on a chip: ``fitting law``.

#: A forward read of t µs on N qubits succeeds with the probability
#: exp(−N / FORWARD_DECAY_QUBITS · (20 / t) ** FORWARD_TIME_EXPONENT).
FORWARD_DECAY_QUBITS = 60
FORWARD_TIME_EXPONENT = 0.25
#: The size of the copy for which the walk's time and window are stated: 40 routed vertices.
REFERENCE_QUBITS = 440
#: The gap on the chip for which they are stated, in the solver's units.
REFERENCE_GAP = 2.0
#: A walk on N qubits reaches a flow, on average, after
#: WALK_MICROSECONDS · (N / REFERENCE_QUBITS) ** WALK_SIZE_EXPONENT microseconds of annealing.
WALK_MICROSECONDS = 1_500
WALK_SIZE_EXPONENT = 2.4
#: Both probabilities are divided by this, for graphs that are harder than those fitted.
SAFETY_FACTOR = 3
#: Below k = 5 a small graph may have very few flows, so a copy counts as this many more qubits.
FEW_FLOWS_QUBITS = 100
#: Under rotor dynamics, a routed copy at k = 3 counts as this many times its size.
THREE_FLOW_FACTOR = 1.7
#: If d faults would outlast a long read, a copy with chains counts as
#: FAULT_QUBITS · (exp(d / FAULT_SCALE) − 1) more qubits.
FAULT_QUBITS = 100
FAULT_SCALE = 1.8

# The reads and the window of a walk: ``tuning reads`` and ``tuning windows``.

#: The length of one read, in microseconds.
WALK_READ_MICROSECONDS = 400.0
#: The width of a window, in the anneal fraction s.
WINDOW_WIDTH = 0.03
#: The s at which the window starts for the reference copy, on each family's reference solver.
WINDOW_START = {"pegasus": 0.375, "zephyr": 0.322}
#: It starts later by this times the logarithm of the copy's size over the reference size,
WINDOW_SHIFT_FOR_SIZE = 0.02
#: by this times the logarithm of the reference gap over the copy's,
WINDOW_SHIFT_FOR_GAP = 0.14
#: and by this if at least half the spins have a field, which makes more kinds of defect.
WINDOW_SHIFT_FOR_FIELDS = 0.025

# The diagnosis of a walk that found no flow: ``walking window``.

#: A walk is too cold if `Walk.movement` is less than this,
COLD_MOVEMENT = 0.88
#: and far too cold if it is less than this.
FROZEN_MOVEMENT = 0.7
#: In the right window, a read has about one defect for this many vertices.
VERTICES_PER_DEFECT = 80
#: A walk is too hot with this many defects more than that,
HOT_EXCESS_DEFECTS = 3.0
#: and far too hot with this many more.
MOLTEN_EXCESS_DEFECTS = 6.0
#: How far to move the window next, in s. It moves twice as far if it was far out.
WINDOW_STEP = 0.025

# Detecting and cancelling a chip's bias: ``calibration forward``.

#: Control errors alone magnetize the edges of a model by less than this, as a root mean square.
UNBIASED_EDGE_MAGNETIZATION = 0.3
#: They magnetize the qubits of a problem without fields by less than this.
UNBIASED_QUBIT_MAGNETIZATION = 0.15
#: How far a magnetization of 1 moves the field h of a qubit that acts alone.
SHIM_GAIN = 0.4
#: The gain is divided by 1 + this for each later round, so that the rounds' errors average out.
SHIM_GAIN_DECAY = 0.25
#: The longest step of one qubit's field in a round.
SHIM_LONGEST_STEP = 0.05
#: The longest step of all qubits together, as a multiple of each one's sum of couplings.
SHIM_LONGEST_JOINT_STEP = 0.04
#: This many rounds take only that joint step.
SHIM_JOINT_ROUNDS = 3
#: Offsets are kept only if they leave less than this share of the bias.
SHIM_REMAINING_SHARE = 0.8
