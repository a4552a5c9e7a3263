function mpc = synthetic
mpc.baseMVA = 30/3;
mpc.bus = [ % kW
 1 3 0 0 0 0 1 1 0 10 1 1.1 0.9;
 2 2 100 50 0 0.1 1 1 0 10 1 1.1 0.9
 3 1 80 -5 0 0 1 1 0 0 1 1.1 0.9];
mpc.gen = [1 0 0 9 -9 1.02 10 1; 2 0.1 0 9 -9 1 10 1];
mpc.branch = [1 2 1 2 0 5 0 0 1.02 30 1; 2 3 1 2 0 0 0 0 0 0 0];
mpc.bus_name = {'a'; 'it''s'; "c"}; mpc.use_names = 1;
[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, ...
 QD] = idx_bus; define_constants;
if size(mpc.bus, 1), mpc.bus(:, [PD QD]) = mpc.bus(1:end, 3:4) / 1e3; else x = zeros(2, 2)'; end
mpc.branch(:, BR_R) = mpc.branch(:, BR_R) .* sin(acos(0.8))^2;
