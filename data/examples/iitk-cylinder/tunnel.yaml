format: 1
name: IIT Kanpur teaching tunnel
instruments:
  wire:
    kind: hotwire
    calibration: {files: S1_Cal_data.txt, columns: {u: U, voltage: E}, law: king}
