from eeglab.plots.head import aseti_map, zone_legend

from .chaos import divergence, embed, logistic_orbit
from .column import alpha_cycle, column_rates, firing, synapse
from .head import lead_field, scalp_map
from .neurons import euler, fitzhugh_nagumo, spike_times
from .oscillators import hopf_run, hopf_step, kuramoto_step
from .splits import accuracy
