from .fewest_zeros import sample_fewest_zeros as sample_fewest_zeros
from .ledger import Ledger as Ledger
from .one_flow import find_flow as find_flow
from .one_flow import least_sampled_k as least_sampled_k
from .request import Request as Request
from .samples import FlowSamples as FlowSamples
