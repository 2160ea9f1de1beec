"""A solver API on the loopback address, for Ocean's real ``DWaveSampler`` and ``Client``.

It refuses what D-Wave's documentation says that a solver refuses, by Ocean's own checks where there
are some. Simulated annealing answers the rest.
"""

import base64
import contextlib
import hashlib
import json
import threading
import time
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, unquote, urlsplit

import dimod
import dwave.graphs
import numpy as np
from dwave.cloud.solver import StructuredSolver
from dwave.cloud.testing.mocks import hybrid_bqm_solver_data, qpu_problem_timing_data
from dwave.samplers import SimulatedAnnealingSampler
from dwave.system import DWaveSampler
from dwave.system.coupling_groups import coupling_groups
from dwave.system.temperatures import fluxbias_to_h

PARAMETERS = """
    anneal_offsets anneal_schedule annealing_time answer_mode auto_scale fast_anneal flux_biases
    flux_drift_compensation h_gain_schedule initial_state num_reads programming_thermalization
    readout_thermalization reinitialize_state
"""


class Solver:
    bias = 0

    def __init__(self, name, family, rows, load):
        self.name, self.load, self.graph_id = name, load, f"01{name.lower()}"
        self.graph = getattr(dwave.graphs, f"{family}_graph")(rows)
        sums = {"per_group_coupling_range": [-13, 10], "per_qubit_coupling_range": [-18, 15]}
        self.properties = {
            "category": "qpu",
            "chip_id": name,
            "topology": {"type": family, "shape": [rows, 4] if family == "zephyr" else [rows]},
            "qubits": sorted(self.graph),
            "couplers": sorted(map(sorted, self.graph.edges)),
            "num_qubits": max(self.graph) + 1,
            "supported_problem_types": ["ising", "qubo"],
            "parameters": dict.fromkeys(PARAMETERS.split(), ""),
            "h_range": [-4, 4],
            "j_range": [-1, 1],
            "extended_j_range": [-2, 1],
            **dict([sorted(sums.items())[family == "pegasus"]]),
            "num_reads_range": [1, 10_000],
            "annealing_time_range": [0.5, 2_000],
            "max_anneal_schedule_points": 12,
            "problem_run_duration_range": [0, 1e6],
            "problem_timing_data": qpu_problem_timing_data("advantage"),
        }

    @property
    def identity(self):
        return {"name": self.name, "version": {"graph_id": self.graph_id}}

    def description(self):
        state = {"status": "ONLINE", "avg_load": self.load, "description": ""}
        return {"identity": self.identity, "properties": self.properties, **state}

    def decode(self, data):
        h, J = (np.frombuffer(base64.b64decode(data[part])) for part in ("lin", "quad"))
        linear = {q: b for q, b in zip(self.properties["qubits"], h, strict=True) if b == b}
        pairs = [(p, q) for p, q in self.properties["couplers"] if p in linear and q in linear]
        return dimod.BQM(linear, {pq: b for pq, b in zip(pairs, J, strict=True) if b}, 0, "SPIN")

    def fill(self, bqm):
        """The largest ratio of a bias, or a sum of couplers, to its range."""
        loads = {"h_range": bqm.linear.values(), "extended_j_range": bqm.quadratic.values()}
        loads["per_qubit_coupling_range"] = [sum(bqm.adj[q].values()) for q in bqm.variables]
        groups = coupling_groups(self.graph.subgraph(bqm.variables))
        loads["per_group_coupling_range"] = [
            sum(bqm.quadratic.get(c, 0) for c in g) for g in groups
        ]
        return max(
            load / limit
            for name in loads.keys() & self.properties.keys()
            for load in loads[name]
            for limit in self.properties[name]
        )

    def check(self, bqm, params):
        """Returns the access time, or raises the reason for a refusal."""
        if "anneal_schedule" in params:
            sampler = SimpleNamespace(properties=self.properties, parameters=PARAMETERS)
            DWaveSampler.validate_anneal_schedule(sampler, params["anneal_schedule"])
        if "initial_state" in params:
            given = {q for q, spin in enumerate(params["initial_state"]) if spin != 3}
            assert given == set(bqm.variables), "initial_state is not on the active qubits"
        is_scaled = params.get("auto_scale", "flux_biases" not in params)
        assert is_scaled or self.fill(bqm) <= 1, "a bias is out of range"
        microseconds = StructuredSolver.estimate_qpu_access_time(self, len(bqm), **params)
        assert microseconds <= 1e6, "the run is too long"
        return microseconds


class HybridSolver:
    """It charges for its whole time limit, of which the QPU has a small part."""

    name, identity = "Hybrid", {"name": "Hybrid"}

    def description(self):
        return hybrid_bqm_solver_data(name=self.name, maximum_number_of_variables=10**6)

    def answer(self, bqm, params, fate):
        samples = SimulatedAnnealingSampler().sample(bqm, num_reads=10, num_sweeps=100, seed=1)
        best = dict.fromkeys(bqm.variables, 0) if fate == "miss" else samples.first.sample
        charged = int(1e6 * params["time_limit"])
        info = {"qpu_access_time": 50_000, "charge_time": charged, "run_time": charged}
        sampleset = dimod.SampleSet.from_samples_bqm(best, bqm, info=info)
        return {"format": "bq", "data": sampleset.to_serializable()}


class Problem(SimpleNamespace):
    def message(self):
        head = {"id": self.id, "status": self.status, "label": self.label, "type": self.type}
        head["solver"] = self.identity
        cause = "Solver is offline" if self.fate == "offline" else "the fridge"
        body = {"COMPLETED": {"answer": self.answer}, "FAILED": {"error_message": cause}}
        return head | body.get(self.status, {})


class Leap(ThreadingHTTPServer):
    """`fates` says what becomes of each submission in turn; later ones are solved at once.

    A fate is "solve", "miss" (every spin is up), "fail", "offline" (it fails, as its solver is),
    "pend" (for ever), "blackout" (it is solved, but polling is refused) or "quota" (it is not
    accepted). A problem whose id is in `forgotten` is answered with that HTTP status.

    Workers race for ids. `waits_for` fixes the order: a submission waits for so many problems.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.solvers = [
            Solver("Busy", "zephyr", 3, load=0.9),
            Solver("Idle", "zephyr", 2, load=0.1),
            Solver("Peg", "pegasus", 4, load=0.5),
            HybridSolver(),
        ]
        self.forgotten, self.uploads = {}, {}
        self.fates, self.problems, self.refusals = [], [], []
        self.fate_of = lambda bqm: self.fates.pop(0) if self.fates else "solve"
        self.waits_for = lambda bqm: 0
        self._lock = threading.Lock()

    @property
    def environment(self):
        return {
            "DWAVE_API_ENDPOINT": f"http://127.0.0.1:{self.server_port}/sapi/",
            "DWAVE_API_TOKEN": "a token for the loopback server",
            "NO_PROXY": "127.0.0.1",
            "no_proxy": "127.0.0.1",
        }

    def submit(self, request):
        (solver,) = (each for each in self.solvers if each.identity == request["solver"])
        params, is_hybrid = request["params"], request["type"] == "bqm"
        if is_hybrid:
            bqm = dimod.BQM.from_file(b"".join(self.uploads[request["data"]["data"]]))
        else:
            bqm = solver.decode(request["data"])
            try:
                microseconds = solver.check(bqm, params)
            except (AssertionError, ValueError) as refusal:
                self.refusals.append(str(refusal))
                return {"error_code": 400, "error_msg": str(refusal)}
        self.wait_for(self.waits_for(bqm))
        with self._lock:
            if (fate := self.fate_of(bqm)) == "quota":
                return {"error_code": 429, "error_msg": "insufficient remaining solver access time"}
            problem = Problem(
                id=f"id-{len(self.problems) + 1}",
                type=request["type"],
                solver=solver,
                identity=solver.identity,
                bqm=bqm,
                params=params,
                label=request.get("label"),
                fate=fate,
                status={"fail": "FAILED", "offline": "FAILED", "pend": "PENDING"}.get(
                    fate, "COMPLETED"
                ),
                answer=solver.answer(bqm, params, fate)
                if is_hybrid
                else answer(solver, bqm, params, microseconds, fate),
            )
            self.problems.append(problem)
        return (
            {**problem.message(), "status": "PENDING"} if fate == "blackout" else problem.message()
        )

    def problem(self, id_):
        return next(problem for problem in self.problems if problem.id == id_)

    def wait_for(self, count):
        end = time.monotonic() + 60
        while len(self.problems) < count:
            assert time.monotonic() < end
            time.sleep(0.01)


def answer(solver, bqm, params, microseconds, fate):
    """At most 20 different reads, over and over. A solver may have a bias, and heeds flux."""
    qubits, reads, felt = sorted(bqm.variables), params.get("num_reads", 1), bqm.copy()
    for qubit in qubits:
        flux = fluxbias_to_h(params["flux_biases"][qubit]) if "flux_biases" in params else 0
        felt.add_linear(qubit, flux + solver.bias * sum(bqm.adj[qubit].values()))
    samples = SimulatedAnnealingSampler().sample(felt, num_reads=20, num_sweeps=300, seed=1)
    spins = np.resize(samples.record.sample, (reads, len(qubits)))
    spins = np.ones_like(spins) if fate == "miss" else spins
    arrays = {
        "energies": bqm.energies((spins, qubits)),
        "num_occurrences": np.ones(reads, "<i4"),
        "active_variables": np.array(qubits, "<i4"),
        "solutions": np.packbits(spins > 0, axis=1),
    }
    return {
        "format": "qp",
        "num_variables": solver.properties["num_qubits"],
        "timing": {"qpu_access_time": microseconds, "qpu_sampling_time": 100.0 * reads},
        **{name: base64.b64encode(array.tobytes()).decode() for name, array in arrays.items()},
    }


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url, leap = urlsplit(self.path), self.server
        match unquote(url.path).strip("/").split("/")[1:]:
            case ["solvers", "remote"]:
                self.reply([solver.description() for solver in leap.solvers])
            case ["solvers", "remote", name]:
                found = [solver.description() for solver in leap.solvers if solver.name == name]
                self.reply(*(found or ["no such solver", 404]))
            case ["problems"]:
                polled = list(map(leap.problem, parse_qs(url.query)["id"][0].split(",")))
                if any(problem.fate == "blackout" for problem in polled):
                    return self.reply("polling is refused", 403)
                self.reply([problem.message() for problem in polled])
            case ["problems", id_] if id_ in leap.forgotten:
                self.reply("no such problem", leap.forgotten[id_])
            case ["problems", id_]:
                self.reply(leap.problem(id_).message())
            case ["bqm", "multipart", id_, "status"]:
                sums = enumerate((hashlib.md5(part).hexdigest() for part in leap.uploads[id_]), 1)
                parts = [{"part_number": number, "checksum": each} for number, each in sums]
                self.reply({"status": "UPLOAD_IN_PROGRESS", "parts": parts})

    def do_POST(self):
        """A hybrid solver's model is uploaded in parts, which are then combined."""
        body = self.body()
        if self.path.endswith("/multipart"):
            self.server.uploads[id_ := f"upload-{len(self.server.uploads)}"] = []
            return self.reply({"id": id_})
        self.reply({} if self.path.endswith("/combine") else list(map(self.server.submit, body)))

    def do_PUT(self):
        part = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.uploads[self.path.split("/")[-3]].append(part)
        self.reply({})

    def do_DELETE(self):
        problems = list(map(self.server.problem, self.body()))
        for problem in problems:
            problem.status = "CANCELLED"
        self.reply([problem.message() for problem in problems])

    def body(self):
        data = self.rfile.read(int(self.headers["Content-Length"]))
        return json.loads(zlib.decompress(data) if self.headers["Content-Encoding"] else data)

    def reply(self, content, code=200):
        data = json.dumps(content).encode()
        self.send_response(code)
        self.send_header("Content-Type", self.headers["Accept"].replace("*/*", "application/json"))
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving():
    with Leap() as leap:
        threading.Thread(target=leap.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield leap
        finally:
            leap.shutdown()
