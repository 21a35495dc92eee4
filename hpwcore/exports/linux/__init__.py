"""A folder for each host of a mesh: its WireGuard links, and either static routes or a routing daemon's settings.

In reading order: `fields` and `hosts` read the hosts file, and `mesh` joins it with the network, under the names and
ports of `naming`. `static` writes fixed routes. `bird` leaves routing to a daemon, with link costs that `costs`
chooses from `searches`. `files` adds what both need, with the scripts `apply.sh` and `check.sh`. `folder` puts it all
on the disk, and `writing` runs these steps.
"""

from hpwcore.exports.linux.writing import export_linux

__all__ = ["export_linux"]
