import netrel

MONTH = 730
USUAL = 300 * MONTH


def nobel_eu(nodes_fail=False):
    net = netrel.example("sndlib/nobel-eu").with_repair(link_mttf=4380, link_mttr=365)
    return net.with_repair(node_mttf=5840, node_mttr=730) if nodes_fail else net


def two_nodes(link_fails=True, nodes_fail=True):
    net = netrel.example("classic/two-nodes")
    return net.with_availability(None if link_fails else 1.0, None if nodes_fail else 1.0)


def within(interval, value):
    return interval.low <= value <= interval.high
