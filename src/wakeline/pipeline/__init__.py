"""What joins the stages to Snakemake and to the command line. Private."""
