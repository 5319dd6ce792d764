#!/usr/bin/env bash
# The manual page and the shells' completion know every option that the program's help shows.
# shellcheck source=tests/install/common.sh
source tests/install/common.sh

described=$WFSMIX_BUILD/described
cd "$scratch"
touch linear-hall.cfg

groff -man -ww -Tascii -P-cbou -rLL=500n "$described/man" >page 2>warnings
[ ! -s warnings ] || fail "the manual page has faults: $(cat warnings)"

# Each prints what its shell offers for the last word.
bash_offers() (
    # shellcheck source=/dev/null
    source "$described/bash"
    COMP_WORDS=(wfsmix "$@") COMP_CWORD=$#
    _wfsmix || true
    echo " ${COMPREPLY[*]} "
)

fish_offers() {
    local offers
    offers=$(HOME=$scratch fish --no-config -c "source '$described/fish'; complete -C 'wfsmix $*'")
    echo " $(cut -f1 <<<"$offers" | xargs) "
}

# zsh completes only on a terminal. This types a line, with its tabs, and prints what is then run.
zsh_runs() {
    cp "$described/zsh" _wfsmix
    zsh -f -s "$1" <<'END'
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell 'fpath=($PWD $fpath); autoload compinit; compinit -u -D; wfsmix() { echo "<$*>" }'
zpty -w shell 'PS1=RE""ADY'
zpty -r shell output '*READY*'
zpty -w shell "$1; echo DO''NE"
zpty -r shell output '*DONE*'
zpty -d shell
print -r -- "$output"
END
}

verbs=$("$WFSMIX" --help | sed -n 's/^  \([a-z]*\)   *[a-z].*/\1/p')
[ "$(wc -w <<<"$verbs")" -ge 10 ] || fail "too few verbs in the help: $verbs"
for verb in $verbs; do
    expect "wfsmix $verb " cat page
    in_bash=$(bash_offers "$verb" --) in_fish=$(fish_offers "$verb" --)
    in_zsh=$(sed -n "/^$verb)/,/;;\$/p" "$described/zsh")
    for option in $("$WFSMIX" "$verb" --help | sed -n 's/^  \(-., \)\?\(--[a-z-]*\).*/\2/p'); do
        grep -qE -- "^ *(-., )?$option( |\$)" page || fail "the manual page lacks $option"
        [[ $in_bash == *" $option "* ]] || fail "bash lacks $verb $option"
        [[ $in_fish == *" $option "* ]] || fail "fish lacks $verb $option"
        grep -q -- "${option}[=[}]" <<<"$in_zsh" || fail "zsh lacks $verb $option"
    done
done

for offers in bash_offers fish_offers; do
    expect " render " "$offers" ren
    expect " binaural binaural-direct " "$offers" render --to bin
    expect " linear34-subs " "$offers" render --array lin
    expect " linear-hall.cfg " "$offers" render --array lin
    expect " response " "$offers" plot re
    expect " headphones " "$offers" play --config h
done
expect " stereo " bash_offers render --to = st
expect "<render --to stereo --array ring56 --config=headphones -o linear-hall.cfg>" \
    zsh_runs $'wfsmix ren\t--to st\t--array ring\t--conf\thead\t-o linear-h\t'
