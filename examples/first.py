import inveos

eos = inveos.open("eos.h5")
T, status = eos.eval("T,status", e=30, nb=0.01, Yq=0.3)
print(f"T = {T:.6f} MeV, {inveos.Status(status).name.lower()}")
