# Shared by the scripts beside this file.

step() { printf '\n== %s\n' "$*"; }

# Root ignores permissions, and PostgreSQL will not run as root.
unprivileged() {
    if [ "$(id -u)" = 0 ]; then runuser -u nobody -- "$@"; else "$@"; fi
}

give_away() {
    if [ "$(id -u)" = 0 ]; then chown nobody "$@"; fi
}
