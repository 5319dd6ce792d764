#include "support/scratch.h"

#include "support/testing.h"

#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static char folder[PATH_MAX];

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_folder(void) {
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name) {
    if (!folder[0]) {
        const char *parent = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/wfsmix-test-XXXXXX", parent ? parent : "/tmp");
        assert_non_null(mkdtemp(folder));
        atexit(remove_folder);
    }
    const size_t bytes = strlen(folder) + strlen(name) + 2;
    char *path = TEST_TAKE(char, bytes);
    snprintf(path, bytes, "%s/%s", folder, name);
    return path;
}

const char *scratch_write_bytes(const char *name, const void *bytes, size_t count) {
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    if (!file)
        fail_now("cannot write %s", path);
    assert_int_equal(fwrite(bytes, 1, count, file), count);
    assert_int_equal(fclose(file), 0);
    return path;
}

const char *scratch_write(const char *name, const char *text) {
    return scratch_write_bytes(name, text, strlen(text));
}

const char *scratch_read(const char *name, size_t *count) {
    struct stat status;
    FILE *file = fopen(scratch_path(name), "rb");
    if (!file || fstat(fileno(file), &status) != 0)
        fail_now("cannot read %s", name);
    char *bytes = TEST_TAKE(char, (size_t)status.st_size + 1);
    const size_t length = fread(bytes, 1, (size_t)status.st_size, file);
    fclose(file);
    if (count)
        *count = length;
    return bytes;
}

bool scratch_exists(const char *name) {
    return access(scratch_path(name), F_OK) == 0;
}

static void capture_name(char name[32], pid_t process, int stream) {
    snprintf(name, 32, ".stream%d-%ld", stream, (long)process);
}

static const char *program_under_test(void) {
    const char *named = getenv("WFSMIX");
    const char *path = realpath(named ? named : "build/wfsmix", TEST_TAKE(char, PATH_MAX));
    if (!path)
        fail_now("the program is not built; run the tests with make");
    return path;
}

pid_t program_start(const char *const *arguments) {
    const char *program = strcmp(arguments[0], "wfsmix") ? arguments[0] : program_under_test();
    const char *working_folder = scratch_path(".");
    const pid_t process = fork();
    assert_true(process >= 0);
    if (process > 0)
        return process;
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* a failed test leaves nothing running */
    if (chdir(working_folder) != 0)
        _exit(126);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++) {
        char name[32];
        capture_name(name, getpid(), stream);
        dup2(open(name, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600), stream);
    }
    execvp(program, (char *const *)arguments);
    perror(program);
    _exit(127);
}

static const char *collect(pid_t process, int stream) {
    char name[32];
    capture_name(name, process, stream);
    const char *text = scratch_read(name, NULL);
    unlink(scratch_path(name));
    return text;
}

Outcome program_finish(pid_t process) {
    int status = 0;
    assert_int_equal(waitpid(process, &status, 0), process);
    return (Outcome){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                     collect(process, STDOUT_FILENO), collect(process, STDERR_FILENO)};
}

Outcome outcome_check(Outcome outcome, const char *file, int line) {
    if (outcome.status != 0) {
        print_error("status %d: %s\n", outcome.status, outcome.err);
        _fail(file, line);
    }
    return outcome;
}
