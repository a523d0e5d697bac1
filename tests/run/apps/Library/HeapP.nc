#include "../check.h"

int asprintf(char** text, const char* format, ...);

/* A name that the C library has too. */
bool sleep;

/** Whatever the C library allocates may be grown and freed. */
module HeapP {
  uses interface Boot;
}
implementation {
  void checkAndFree(char* block, const char* expected) {
    void (*volatile release)(void*) = free;
    block = realloc(block, 5000);
    CHECK(strcmp(block, expected) == 0);
    release(block);
  }

  event void Boot.booted() {
    char lines[300], *line = malloc(1), *text;
    size_t room = 1;
    FILE* file;

    checkAndFree(strdup("whole"), "whole");
    checkAndFree(strndup("partly", 4), "part");
    CHECK(asprintf(&text, "%ld", (int32_t)-250) == 4);
    checkAndFree(text, "-250");
    checkAndFree(realpath("/.", NULL), "/");
    CHECK(sscanf("word", "%ms", &text) == 1);
    checkAndFree(text, "word");

    sprintf(lines, "%0250d\nb,last", 0);
    file = fmemopen(lines, strlen(lines), "r");
    CHECK(getline(&line, &room, file) == 251 && room > 251 && line[250] == '\n');
    CHECK(getdelim(&line, &room, ',', file) == 2 && getline(&line, &room, file) == 4 && strcmp(line, "last") == 0);
    CHECK(getline(&line, &room, file) == -1);
    free(line);
    fclose(file);

    sleep = TRUE;
    printf("heap checked\n");
  }
}
