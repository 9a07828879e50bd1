"""Files of wave spectra, read by wavespectra wherever it reads them rightly."""
