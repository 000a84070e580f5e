# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash disable=SC2154
# Sourced by common.sh: finds the packages of tools/packages.txt that are missing, and installs
# them with apt or says how to get them.

has_apt() { [[ -z $conda_env ]] && command -v apt-get > /dev/null; }

is_present() {
    local package=$1 evidence=$2
    if has_apt; then
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2> /dev/null) == installed* ]]
        return
    fi
    case $evidence in
        import:*) "$(gnuradio_python)" -c "import ${evidence#import:}" &> /dev/null ;;
        /*) [[ -e $evidence ]] ;;
        *.h | *.hpp)
            if [[ $conda_env ]]; then
                [[ -f $conda_env/include/$evidence ]]
            else
                printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$evidence" |
                    c++ -E -x c++ - &> /dev/null
            fi ;;
        *) command -v "${conda_env:+$conda_env/bin/}$evidence" > /dev/null ;;
    esac
}

install_with_apt() {
    local package offered=() as_root=(env)
    if ((EUID != 0)); then
        if ! command -v sudo > /dev/null; then
            echo "As root, run: apt-get install --no-install-recommends $*" >&2
            return 1
        fi
        as_root=(sudo env)
    fi
    "${as_root[@]}" apt-get update -qq >&2
    # One package that this release lacks would stop apt from installing the others.
    for package in "$@"; do
        if [[ $(LC_ALL=C apt-cache policy "$package") == *"Candidate: "[0-9]* ]]; then
            offered+=("$package")
        else
            echo "This system does not offer $package; going on without it" >&2
        fi
    done
    ((${#offered[@]})) || return 0
    echo "Installing ${offered[*]}" >&2
    "${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -y -qq \
        -o DPkg::Lock::Timeout=300 --no-install-recommends "${offered[@]}" >&2
}

# need GROUP... sees to the packages of those groups.
need() {
    local group package conda_package evidence missing=()
    while read -r group package conda_package evidence; do
        [[ -z $conda_env ]] || package=$conda_package
        if [[ " $* " == *" $group "* && $package != - ]] && ! is_present "$package" "$evidence"; then
            [[ " ${missing[*]-} " == *" $package "* ]] || missing+=("$package")
        fi
    done < "$root/tools/packages.txt"
    ((${#missing[@]})) || return 0

    if has_apt; then
        install_with_apt "${missing[@]}"
    elif [[ $conda_env ]]; then
        echo "The active conda environment, $conda_env, lacks some packages. Run" >&2
        echo "  conda install -c conda-forge ${missing[*]}" >&2
        echo "or, to use the system's GNU Radio instead, conda deactivate" >&2
        return 1
    else
        echo "There is no apt here. Use conda with environment.yml, or install your system's" \
            "counterparts of Debian's ${missing[*]}" >&2
        return 1
    fi
}
