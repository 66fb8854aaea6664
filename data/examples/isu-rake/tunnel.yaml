format: 1
name: Iowa State University teaching tunnel
fluid: {temperature: 21 degC, pressure: 99000 Pa}
instruments:
  rake:
    kind: pitot
    # The files have no header, and column 1 is an index: tube n is column n + 1.
    tubes: {
      2: 0 mm, 3: 2 mm, 4: 4 mm, 5: 6 mm, 6: 8 mm, 7: 10 mm, 8: 12 mm,
      9: 14 mm, 10: 16 mm, 11: 18 mm, 12: 20 mm, 13: 22 mm, 14: 24 mm, 15: 26 mm,
      16: 28 mm, 17: 30 mm, 18: 32 mm, 19: 34 mm, 20: 36 mm, 21: 38 mm, 22: 40 mm,
      23: 42 mm, 24: 44 mm, 25: 46 mm, 26: 48 mm, 27: 50 mm, 28: 52 mm, 29: 54 mm,
      30: 56 mm, 31: 58 mm, 32: 60 mm, 33: 62 mm, 34: 64 mm, 35: 66 mm, 36: 68 mm,
      37: 70 mm, 38: 72 mm, 39: 74 mm, 40: 76 mm, 41: 78 mm, 42: 80 mm
      }
    columns: {static: 44}
    units: {pressure: Pa}
