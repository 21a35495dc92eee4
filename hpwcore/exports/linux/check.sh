
# Run this as root. It prints a line for each link, and ends with status 1 if any of them does not work.
set -u
cd "$(dirname "$0")" || exit 1

# An idle link makes no handshake, so each is sent a packet first. WireGuard drops a session after 180 seconds.
probe() { ping -c 1 -W 2 -I "$link" "$peer_address" >/dev/null 2>&1; }
has_handshake() { [ $(($(date +%s) - $(wg show "$link" latest-handshakes | cut -f 2 | grep . || echo 0))) -le 180 ]; }

if [ -n "$public_key" ]; then
    command -v ping >/dev/null || echo "ping is not installed, so an idle link will show no handshake."
    while IFS=, read -r link _ peer_address _; do
        [ "$link" = interface ] || probe &
    done <links.csv
    wait
fi

status=0
if [ "$routing" = bird ]; then
    case $address in *:*) family=-6 ;; *) family=-4 ;; esac
    if ! neighbours=$(birdc -s "$socket" show ospf neighbors 2>/dev/null </dev/null); then
        echo "BIRD is not running. Run apply.sh." && status=1
    elif [ -z "$(ip $family rule list table "$table")" ]; then
        echo "The rule that sends packets to BIRD's table $table is gone. Run apply.sh." && status=1
    fi
fi

while IFS=, read -r link peer _ _ port peer_port; do
    if [ "$link" = interface ]; then
        continue
    elif [ ! -e "/proc/sys/net/ipv4/conf/$link" ]; then
        state="no interface. Run apply.sh."
    elif [ -n "$public_key" ] && ! has_handshake; then
        state="no handshake. Check the endpoints and keys, and UDP port $port here and $peer_port there."
    elif [ "$routing" = bird ] && ! echo "$neighbours" | grep -q "Full.*$link"; then
        state="BIRD hears no neighbour. Check that both ends run it, and let in OSPF (protocol 89) on hpw interfaces."
    else
        state=ok
    fi
    echo "$peer ($link): $state"
    [ "$state" = ok ] || status=1
done <links.csv
exit $status
