"""Claims: statements about a result, each with a test on the computed grid."""
