/* Completion for bash, zsh and fish. */
#include "describe/describe.h"

static void print_verb_names(void) {
    for (const Verb *const *verb = all_verbs; *verb; verb++)
        printf(" %s", (*verb)->name);
}

static void print_bash_offer(Offer offer) {
    printf("words='%s' files=%d ;;\n", offer.words, offer.files);
}

static void print_bash_verb(const Verb *verb) {
    VerbOption options[MAX_VERB_OPTIONS];
    const size_t count = verb_options(verb, options);
    printf("    %s)\n        case $before:$word in\n", verb->name);
    for (size_t i = 0; i < count; i++) {
        const Option *option = options[i].option;
        if (option->type == OPTION_FLAG)
            continue;
        printf("        --%s:*", option->name);
        if (option->letter)
            printf(" | -%c:*", option->letter);
        printf(") ");
        print_bash_offer(offer_for_option(option));
    }
    printf("        *:-*) words='");
    for (size_t i = 0; i < count; i++)
        printf("%s--%s", i ? " " : "", options[i].option->name);
    printf("' ;;\n        *) ");
    print_bash_offer(offer_for_verb(verb));
    puts("        esac ;;");
}

void describe_bash(void) {
    printf("# Completion of wfsmix for bash.\n"
           "_wfsmix() {\n"
           "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}\n"
           "    local verb=${COMP_WORDS[1]} words='' files=0\n"
           "    # bash makes three words of --option=value.\n"
           "    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}\n"
           "    [[ $word == = ]] && word=''\n"
           "    ((COMP_CWORD == 1)) && verb=help\n"
           "    case $verb in\n"
           "    help) words='--help --version");
    print_verb_names();
    puts("' ;;");
    for (const Verb *const *verb = all_verbs; *verb; verb++)
        print_bash_verb(*verb);
    puts("    esac\n"
         "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
         "    if ((files)); then\n"
         "        compopt -o filenames -o default 2>/dev/null\n"
         "        ((${#COMPREPLY[@]})) &&\n"
         "            mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen -f -- \"$word\")\n"
         "    fi\n"
         "    return 0\n"
         "}\n"
         "complete -F _wfsmix wfsmix");
}

/* Inside double quotes, where _arguments has special characters of its own. */
static void print_zsh_text(const char *text) {
    print_escaped(text, "\\\"$`[]:");
}

static void print_zsh_offer(Offer offer) {
    if (offer.words[0] && offer.files)
        printf("{_wfsmix_name_or_file %s}", offer.words);
    else if (offer.words[0])
        printf("(%s)", offer.words);
    else
        fputs(offer.files ? "_files" : " ", stdout);
}

static void print_zsh_option(const Option *option) {
    const bool flag = option->type == OPTION_FLAG;
    if (option->letter)
        printf("        {-%c%s,--%s%s}\"[", option->letter, flag ? "" : "+", option->name,
               flag ? "" : "=");
    else
        printf("        \"--%s%s[", option->name, flag ? "" : "=");
    print_zsh_text(option->help);
    putchar(']');
    if (!flag) {
        putchar(':');
        print_zsh_text(option->argument);
        putchar(':');
        print_zsh_offer(offer_for_option(option));
    }
    puts("\" \\");
}

void describe_zsh(void) {
    puts("#compdef wfsmix\n\n"
         "_wfsmix_name_or_file() {\n"
         "    _alternative \"names:name:($*)\" 'files:file:_files'\n"
         "}\n\n"
         "local -a verbs=(");
    for (const Verb *const *verb = all_verbs; *verb; verb++) {
        printf("    \"%s:", (*verb)->name);
        print_zsh_text((*verb)->summary);
        puts("\"");
    }
    puts(")\nif ((CURRENT == 2)) || [[ $words[2] == help ]]; then\n"
         "    _describe verb verbs\n    return\nfi\n"
         "shift words\n((CURRENT--))\ncase $words[1] in");
    for (const Verb *const *verb = all_verbs; *verb; verb++) {
        VerbOption options[MAX_VERB_OPTIONS];
        const size_t count = verb_options(*verb, options);
        printf("%s)\n    _arguments -S \\\n", (*verb)->name);
        for (size_t i = 0; i < count; i++)
            print_zsh_option(options[i].option);
        printf("        \"*:argument:");
        print_zsh_offer(offer_for_verb(*verb));
        puts("\" ;;");
    }
    puts("esac");
}

static void print_fish_start(const Verb *verb, Offer offer) {
    printf("complete -c wfsmix -n '__fish_seen_subcommand_from %s' %s", verb->name,
           offer.files ? "-F" : "-f");
    if (offer.words[0])
        printf(" -a '%s'", offer.words);
}

static void print_fish_description(const char *text) {
    printf(" -d '");
    print_escaped(text, "\\'");
    puts("'");
}

void describe_fish(void) {
    puts("# Completion of wfsmix for fish.");
    for (const Verb *const *verb = all_verbs; *verb; verb++) {
        printf("complete -c wfsmix -n __fish_use_subcommand -f -a %s", (*verb)->name);
        print_fish_description((*verb)->summary);
        Offer arguments = offer_for_verb(*verb);
        if (arguments.words[0] || !arguments.files) {
            print_fish_start(*verb, arguments);
            putchar('\n');
        }
        VerbOption options[MAX_VERB_OPTIONS];
        const size_t count = verb_options(*verb, options);
        for (size_t i = 0; i < count; i++) {
            const Option *option = options[i].option;
            print_fish_start(*verb, offer_for_option(option));
            printf(" -l %s%s", option->name, option->type == OPTION_FLAG ? "" : " -r");
            if (option->letter)
                printf(" -s %c", option->letter);
            print_fish_description(option->help);
        }
    }
}
