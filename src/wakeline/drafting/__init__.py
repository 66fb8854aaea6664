"""`wakeline init`: a first campaign.yaml, from a look at the raw files. Private."""
