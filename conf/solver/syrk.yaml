syrk:
  _target_: experiments.adapters.syrk
