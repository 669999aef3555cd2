#!/bin/sh
# Builds a store of supernova matter, evaluates a point, and recovers it by three inversions.
set -eu
build=${1:-build}
inveos=$build/inveos
folder=$build/demo
store=$folder/eos.h5
mkdir -p "$folder"

run() {
    printf '\n$ inveos %s\n' "$*"
    "$inveos" "$@"
}

ask() {
    printf '\n$ echo %s | inveos eval %s --given %s --print %s\n' "$1" "$store" "$2" "$3"
    answer=$(echo "$1" | "$inveos" eval "$store" --given "$2" --print "$3")
    echo "$answer"
}

run model hempel -o "$folder/table"
run build "$folder/table" -o "$store"

ask "5 0.001 0.3" T,nb,Yq p,e,s,cs2,Y_He4
read -r p e s _ <<END
$(echo "$answer" | tail -n 1)
END
ask "$e 0.001 0.3" e,nb,Yq T,status
ask "$s 0.001 0.3" s,nb,Yq T,status
ask "$p 5 0.3" p,T,Yq nb,status
