"""The works that the methods paragraph may cite."""

REFERENCES = {
    "Bastankhah & Porté-Agel (2014)": "Renew. Energy 70, 116",
    "Blondel & Cathelain (2020)": "Wind Energ. Sci. 5, 1225",
    "Crespo & Hernández (1996)": "J. Wind Eng. Ind. Aerodyn. 61, 71",
    "Dar, Gertler & Porté-Agel (2023)": "Phys. Fluids 35, 045140",
    "Frandsen (2007)": "thesis, Risø-R-1188",
    "Frandsen et al. (2006)": "Wind Energy 9, 39",
    "Fuentes Noriega (2024)": "thesis, Université d'Orléans",
    "Huang, Ferreira, Sciacchitano & Scarano (2022)": "Renew. Energy 183, 866",
    "Ishihara & Qian (2018)": "J. Wind Eng. Ind. Aerodyn. 177, 275",
    "Jensen (1983)": "Risø-M-2411",
    "Larsen (2009)": "Risø-R-1713",
    "Lingkan & Buxton (2023)": (
        "An assessment of the scalings for the streamwise evolution of turbulent quantities in "
        "wakes produced by porous objects"
    ),
    "Schreiber et al. (2020)": "Wind Energ. Sci. 5, 237",
    "Shamsoddin & Porté-Agel (2017)": "J. Fluid Mech. 830, R4",
    "Shamsoddin & Porté-Agel (2018)": "J. Fluid Mech. 837, R3",
    "van der Deijl, Obligado, Barre & Sicot (2025)": "Wind Energ. Sci. 10, 719",
    "Westerweel & Scarano (2005)": "Exp. Fluids 39, 1096",
}
# By the models' names in the tables.
DEFICIT_MODELS = {
    "jensen": "Jensen (1983)",
    "frandsen": "Frandsen et al. (2006)",
    "bastankhah": "Bastankhah & Porté-Agel (2014)",
    "ishihara": "Ishihara & Qian (2018)",
    "blondel": "Blondel & Cathelain (2020)",
    "schreiber": "Schreiber et al. (2020)",
    "larsen": "Larsen (2009)",
    "dar": "Dar, Gertler & Porté-Agel (2023)",
}
TURBULENCE_MODELS = {
    "crespo": "Crespo & Hernández (1996)",
    "frandsen": "Frandsen (2007)",
    "ishihara": "Ishihara & Qian (2018)",
    "lingkan": "Lingkan & Buxton (2023)",
    "superposition_b": "Lingkan & Buxton (2023)",
}
