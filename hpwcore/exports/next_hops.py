"""Next hops by name, as CSV."""

from collections.abc import Sequence

from hpwcore._util.arrays import Ints
from hpwcore._util.atomic import FilePath, replacing
from hpwcore._util.execution import Progress, Run
from hpwcore._util.progress import reporter
from hpwcore.exports.hops import next_hops
from hpwcore.exports.names import Down, host_names, remaining
from hpwcore.exports.quoting import csv_field
from hpwcore.network import Network


def export_next_hops(
    network: Network, path: FilePath, *, without: Down = None, progress: Progress | bool | None = None
) -> None:
    """Write a CSV file with the columns `host`, `destination` and `next_hop`, and a line for every ordered pair.

    Hosts stand by name, or by row number in a network without names. Time and memory grow as n squared.

    Args:
        without: The row of a host that is down, or several. The next hops are then those of `Network.without`.
        progress: True for a display on standard error, or a function `(stage, done, total)`.

    Raises:
        InputError: If the router loses messages or does not forward by destination alone, a name is empty or
            repeated, or there are more than 10,000 hosts.
    """
    with reporter(progress) as report:
        run, network = Run(progress=report), remaining(network, without)
        write_next_hops(host_names(network), next_hops(network, run), path, run)


def write_next_hops(names: Sequence[str], hops: Ints, path: FilePath, run: Run) -> None:
    """Write the (n, n) next hops of the hosts with these names."""
    fields = list(map(csv_field, names))
    run.begin("Writing the next hops")
    with replacing(path, "w") as file:
        file.write("host,destination,next_hop\n")
        for host, field in enumerate(fields):
            run.report(host, len(fields))
            ways = enumerate(hops[host].tolist())
            file.write("".join(f"{field},{fields[to]},{fields[hop]}\n" for to, hop in ways if to != host))
