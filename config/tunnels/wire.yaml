# WiRE laboratory, EPFL, as described by Dar, Gertler & Porté-Agel (2023). Closed loop.
# The free stream's turbulence intensity is given only as below 1 %; a case states its own.
format: 1
name: WiRE
test_section: {width: 2.56 m, height: 2 m, length: 28 m}
