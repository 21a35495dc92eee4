
# Run this as root, as often as you like. A link that is up already is not interrupted.
usage="usage: sh apply.sh [OPTION]
  (none)        bring up this folder's links and routes, and keep the links of earlier exports
  --links-only  bring up the links, and leave the routes as they are
  --prune       also remove what is left of earlier exports, once every host has its new folder
  --down        take this host out of the mesh"
set -eu
cd "$(dirname "$0")"

key=${HPW_PRIVATE_KEY:-/etc/wireguard/hpw.key}
links=$(sed 1d links.csv | cut -d , -f 1)
case $address in *:*) family=-6 own=$address/128 ;; *) family=-4 own=$address/32 ;; esac

say() { echo "apply.sh: $*" >&2; }
fail() { say "$*" && exit 1; }
setting() { sed -n "s/^$2 = //p" "$1.conf"; }
set_kernel() { echo "$2" >"/proc/sys/net/$1"; }
links_present() { ip -oneline link show | sed -nE 's/^[0-9]+: (hpw[a-z2-7]{11}[ab])[:@].*/\1/p'; }

check_before_changing() {
    if [ -n "$public_key" ]; then
        [ -s "$key" ] || fail "there is no private key at $key. Put this host's there, or name it in HPW_PRIVATE_KEY."
        [ "$(wg pubkey <"$key")" = "$public_key" ] ||
            fail "this is the folder of $host, but $key is not that host's key. Copy the right folder, or export again."
    fi
    for link in $links; do
        if [ -n "$public_key" ]; then
            [ -r "$link.conf" ] || fail "$link.conf is missing. Copy this host's whole folder again."
        else
            [ -e "/proc/sys/net/ipv4/conf/$link" ] || fail "there is no interface $link. Make the links in links.csv."
        fi
    done
    if [ "$routing" = static ]; then
        [ -r routes ] || fail "routes is missing. Copy this host's whole folder again."
    else
        command -v bird >/dev/null || fail "BIRD is not installed. Install the package bird2."
        [ -d /proc/sys/net/ipv6 ] || fail "BIRD's messages need IPv6 on the links. Boot without ipv6.disable=1."
        bird -p -c bird.conf || fail "BIRD refuses bird.conf. Copy this host's whole folder again."
    fi
}

remove_link() {
    ip link delete dev "$1"
    # wireguard-go takes a moment to give up the name and the port.
    for _ in $(seq 50); do
        [ -e "/var/run/wireguard/$1.sock" ] || break
        sleep 0.1
    done
}

# This does the work of wg-quick, which can neither change a link that is up nor do without an endpoint.
set_up_tunnel() {
    # A link's alias is the checksum of the file that it was last set up from.
    checksum=$(cksum <"$link.conf")
    if ip link show dev "$link" 2>/dev/null | grep -qx " *alias $checksum"; then return; fi
    port=$(setting "$link" ListenPort) peer_key=$(setting "$link" PublicKey)
    # An earlier link may hold the port, if its peer had this peer's address.
    for other in $(wg show all listen-port | sed -n "s/[[:space:]]$port\$//p"); do
        if [ "$other" != "$link" ] && links_present | grep -qx "$other"; then remove_link "$other"; fi
    done
    if [ ! -e "/proc/sys/net/ipv4/conf/$link" ]; then
        ip link add dev "$link" type wireguard 2>/dev/null ||
            "${WG_QUICK_USERSPACE_IMPLEMENTATION:-wireguard-go}" "$link"
        # The kernel's WireGuard makes no link-local address, and with this nor does wireguard-go.
        ip link set dev "$link" addrgenmode none 2>/dev/null || true
    fi
    for other in $(wg show "$link" peers); do
        [ "$other" = "$peer_key" ] || wg set "$link" peer "$other" remove
    done
    wg set "$link" listen-port "$port" private-key "$key" peer "$peer_key" allowed-ips "$(setting "$link" AllowedIPs)"
    ip link set dev "$link" mtu "$(setting "$link" MTU)" up
    ip link set dev "$link" alias "$checksum"
}

set_up_addresses() {
    if [ "$family" = -6 ] || [ "$routing" = bird ]; then
        # WireGuard gives an interface no link-local address. Ours ends in the last letter of the interface's name.
        set_kernel "ipv6/conf/$link/disable_ipv6" 0
        set_kernel "ipv6/conf/$link/accept_ra" 0
        ip address replace "fe80::${link#hpw???????????}/64" dev "$link" nodad
    fi
    [ "$family" = -4 ] || return 0
    # BIRD accepts a next hop only if the link's address names it as the peer.
    if [ "$routing" = bird ]; then wanted="$address peer $peer_address/32"; else wanted=$own; fi
    ip address replace $wanted dev "$link"
    ip -4 address show dev "$link" | sed -n 's/^ *inet \(.*\) scope.*/\1/p' | while read -r held; do
        [ "$held" = "$wanted" ] || ip address delete $held dev "$link"
    done
    set_kernel "ipv4/conf/$link/forwarding" "$forwards"
    # While routes change, a reply may come by another link. The loose filter, 2, overrides a strict one; 0 does not.
    set_kernel "ipv4/conf/$link/rp_filter" 2
}

set_endpoint() {
    peer_key=$(setting "$link" PublicKey) endpoint=$(setting "$link" Endpoint)
    [ -z "$endpoint" ] || WG_ENDPOINT_RESOLUTION_RETRIES=1 wg set "$link" peer "$peer_key" endpoint "$endpoint" ||
        say "the endpoint of $peer does not resolve, so that link may stay down. The next run tries again."
    # Turning keepalives on sends one at once, which opens the link.
    wg set "$link" peer "$peer_key" persistent-keepalive off
    seconds=$(setting "$link" PersistentKeepalive)
    [ -z "$seconds" ] || wg set "$link" peer "$peer_key" persistent-keepalive "$seconds"
}

set_up_links() {
    ip link set dev lo up
    if [ "$family" = -4 ]; then ip address replace "$own" dev lo; else ip address replace "$own" dev lo nodad; fi
    while IFS=, read -r link peer peer_address _ <&3; do
        [ "$link" != interface ] || continue
        [ -z "$public_key" ] || set_up_tunnel 3<&-
        set_up_addresses
        # In the background, so that slow names cost one wait between them.
        [ -z "$public_key" ] || set_endpoint &
    done 3<links.csv
    wait
}

turn_on_forwarding() {
    if [ "$family" = -4 ]; then
        # IPv4 forwards by the interface on which a packet arrives, so those that lead to the subnets need it too.
        for subnet in $subnets; do
            devices=$({ ip route show root "$subnet" && ip route show match "$subnet"; } |
                sed -n '/^default/d; / dev hpw/d; s/.* dev \([^ ]*\).*/\1/p')
            [ -n "$devices" ] || say "$subnet has no route of its own here. Add one, so that replies are forwarded."
            for device in $devices; do set_kernel "ipv4/conf/$device/forwarding" 1; done
        done
    elif [ "$forwards" = 1 ] && [ "$(cat /proc/sys/net/ipv6/conf/all/forwarding)" = 0 ]; then
        # IPv6 forwards on all interfaces or none, and then drops advertised default routes unless accept_ra is 2.
        for file in /proc/sys/net/ipv6/conf/*/accept_ra; do
            [ "$(cat "$file")" != 1 ] || echo 2 >"$file"
        done
        set_kernel ipv6/conf/all/forwarding 1
    fi
}

start_bird() {
    # Two BIRDs delete each other's routes if they share a table, so this one has a table and a socket of its own.
    [ -n "$(ip $family rule list table "$table")" ] || ip $family rule add priority "$table" table "$table"
    mkdir -p /run/hpw
    birdc -s "$socket" "configure \"$PWD/bird.conf\"" >/dev/null 2>&1 ||
        bird -c "$PWD/bird.conf" -s "$socket" -P /run/hpw/bird.pid
}

# While BIRD has no route to a part of the mesh, its packets must not leave unencrypted by the default route.
guard_prefixes() {
    where="table $table proto $guard_protocol"
    {
        echo "route flush table all proto $guard_protocol"
        # For this host's own subnets, the lookup goes on in the main table.
        for subnet in $subnets; do echo "route replace throw $subnet $where"; done
        grep -o '[0-9a-f.:]*/[0-9]*' prefixes.conf | sed "s|.*|route replace unreachable & metric $guard_metric $where|"
    } | ip $family -batch -
}

stop_bird() {
    [ ! -S "$socket" ] || birdc -s "$socket" down >/dev/null 2>&1 || true
    for each in -4 -6; do
        ip $each rule delete table "$table" 2>/dev/null || true
    done
    remove_routes "$guard_protocol"
}

remove_routes() {
    for protocol; do ip route flush table all proto "$protocol"; done
}

remove_links_except() {
    for link in $(links_present); do
        echo "$1" | grep -qx "$link" || remove_link "$link"
    done
}

case "$*" in
"" | --prune | --links-only) ;;
--down)
    stop_bird
    remove_routes $static_protocols
    [ -z "$public_key" ] || remove_links_except ""
    ip address delete "$own" dev lo 2>/dev/null || true
    exit
    ;;
*) fail "$usage" ;;
esac

check_before_changing
set_up_links
turn_on_forwarding
[ "$*" != --links-only ] || exit 0

left_over=
if [ "$routing" = bird ]; then
    start_bird
    [ "$*" != --prune ] || remove_routes $static_protocols
    # Guards would hide the static routes that serve until every host runs BIRD.
    if [ -z "$(ip $family route show proto "${static_protocols% *}")" ]; then guard_prefixes; else left_over=routes; fi
else
    ip -batch routes
    remove_routes "$guard_protocol"
    [ "$*" != --prune ] || stop_bird
    [ -z "$(ip $family rule list table "$table")" ] || left_over=routes
fi
if [ -n "$public_key" ]; then
    [ "$*" != --prune ] || remove_links_except "$links"
    if links_present | grep -qvxF "${links:-none}"; then left_over=links; fi
fi
[ -z "$left_over" ] ||
    say "$left_over of an earlier export remain. When every host has its new folder, run: sh apply.sh --prune"
