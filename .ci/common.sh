# shellcheck shell=bash
# Shared by the checks of artifacts/packages. Each works in a scratch folder outside the checkout.
set -euo pipefail
checkout=$(realpath "$(dirname "$0")/..")
packages=$checkout/artifacts/packages
scratch=$(mktemp -d)
started=()
trap clean_up EXIT
cd "$scratch"

clean_up() {
    for id in "${started[@]}"; do kill "$id" 2>/dev/null || true; done
    rm -rf --one-file-system "$scratch"
}

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# expect WHAT COMMAND...
expect() {
    local what=$1
    shift
    "$@" || fail "$what"
    echo "ok: $what"
}

free_port() { python3 -c 'import socket; s = socket.create_server(("127.0.0.1", 0)); print(s.getsockname()[1])'; }

use_free_ports() { sed -i "s/:1884\"/:$(free_port)\"/; s/:8080\"/:$(free_port)\"/" "$1"; }

# Starts a service in the background, and waits until it forecasts.
start_service() {
    "$@" >service.log 2>&1 &
    started+=($!)
    for _ in {1..900}; do
        grep -qs 'Forecasting for' service.log && return
        kill -0 $! 2>/dev/null || break
        sleep 0.2
    done
    fail "the service did not start: $(cat service.log)"
}

stop_service() {
    local id=${started[-1]}
    unset 'started[-1]'
    kill "$id"
    wait "$id" || fail "the service did not stop cleanly: $(cat service.log)"
    rm service.log
}

# The main job, by the program that the arguments start: describe a plant, run it, and read its forecast.
forecasts_for_a_plant() {
    local site
    site=$(mktemp -d -p .)/site.toml
    "$@" init --latitude 48.713 --longitude 2.208 --time-zone Europe/Paris --dc-kw 620 --out "$site" || fail "init"
    use_free_ports "$site"
    start_service "$@" run --site "$site"
    "$@" status --site "$site" >/dev/null || fail "status"
    stop_service
    "$@" forecast --site "$site" --json |
        python3 -c 'import json, sys; assert 5 < max(json.load(sys.stdin)["power_kw"]["mean"]) <= 620'
}
