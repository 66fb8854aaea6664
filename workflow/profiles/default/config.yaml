# Snakemake takes this profile by itself.
keep-going: true  # a bad file in one case does not stop the others
