// The five core calls, against an installed package.
#include <eqsat.h>
#include <stdio.h>

int main(void) {
    eqsat_egraph *egraph = NULL;
    eqsat_error *error = NULL;
    eqsat_id root;
    char *best = NULL;
    int failed = eqsat_abi_version() != EQSAT_ABI_VERSION || eqsat_egraph_new(NULL, &egraph, &error) ||
                 eqsat_egraph_add_expr(egraph, "(/ (* a 2) 2)", &root, &error) ||
                 eqsat_egraph_run(egraph, NULL, NULL, NULL, &error) ||
                 eqsat_egraph_extract(egraph, root, NULL, &best, NULL, &error);
    puts(failed ? eqsat_error_message(error) : best);
    eqsat_free(best);
    eqsat_error_free(error);
    eqsat_egraph_free(egraph);
    return failed;
}
